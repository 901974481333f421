! What an engine may ask of a model. The generator copies each engine once for each model, and puts
! that model's own modules in place of these five. So this file is never compiled: it stands for the
! vanilla, to let a reader or an editor go from an engine to a formula.

! A kernel, models/s30_<name>.f90, offers two types and three subroutines. Each subroutine works on
! one whole vector, and takes inputs(lanes, input_count), with a column for each of the model's.
!
!    prepare_strikes(inputs, strike)
!       fills a strike_terms, from the inputs that a grid holds fixed or varies by row.
!    prepare_expiries(inputs, greeks, expiry)
!       fills an expiry_terms, from those that a grid holds fixed or varies by column.
!    evaluate(inputs, strike, expiry, greeks, values, wild)
!       fills values(lanes, output_count), or only its first column if `greeks` is false. Of the
!       inputs, it may read only those that a grid holds fixed. It sets wild(lanes) as s30_flags
!       says. Only a model that `may_miss`, `finds_wild` or has `limits` may set it to
!       anything but `tame`.
!
! A kernel screens only trial inputs of its own making. The engine gives it only inputs within the
! tame ranges of the model's description, and puts a harmless row in place of any other. The wide
! build gets any valid input.
module s30_model
   use s30_vanilla, only: evaluate, expiry_terms, prepare_expiries, prepare_strikes, strike_terms
   implicit none
   public
end module s30_model

! The places of the inputs and outputs, generated from the model's description.
module s30_model_layout
   use s30_vanilla_layout, only: flags_options, grid_form, has_book, has_costly_expiries, &
      has_limits, has_price_sweep, has_relations, has_state, has_unneeded_inputs, in_spot, &
      input_count, integrates, moves_spot, output_count, rule_count, status_output, usual
   implicit none
   public
end module s30_model_layout

! The tests of each row, generated likewise.
module s30_model_rules
   use s30_vanilla_rules, only: breaks_a_relation, judge_rows, screen_rows
   implicit none
   public
end module s30_model_rules

! A kernel that `has_state` also offers start(job, expiry), which is called before any option is
! prepared, and on a ladder before each rung. There it finds its tables, and which outputs are
! wanted. One that `integrates` has one lane, and keeps its nodes in expiry_terms from one option to
! the next. Its `start` clears them, and so is not called again for a rung.
module s30_model_state
   use s30_stateless, only: start
   implicit none
   public
end module s30_model_state

! A kernel that `moves_spot` also offers move_spot(spot, greeks, at_one, expiry). Both terms were
! prepared with a spot of 1, and it gives the second what prepare_expiries would at this spot.
module s30_model_ladder
   use s30_vanilla, only: move_spot
   implicit none
   public
end module s30_model_ladder
