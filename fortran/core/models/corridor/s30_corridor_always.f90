! A corridor that is always watched: what the paths that never leave it pay at expiry. The symbols
! are those of s30_corridor, and W is the corridor's width in y.
!
! Their density is a sum of images of the Normal, mirrored in both levels. It is also a sum of
! sines. The first converges quickly if v**2 <= W**2/8, and the second otherwise. Either way seven
! terms leave under 1e-13.
!
! Source of the images: Kunitomo and Ikeda, "Pricing options with curved boundaries" (1992), as in
! Haug's section 4.17.3. Ours also holds for a strike outside the corridor.
module s30_corridor_always
   use s30_corridor, only: claim, image_of, law, piece, pieces_of
   use s30_doubles, only: exp_of
   use s30_kinds, only: dp
   implicit none
   private
   public :: paid_to_survivors

contains

   ! Undiscounted. The spot must be inside the corridor.
   pure function paid_to_survivors(option, moves) result(total)
      type(claim), intent(in) :: option
      type(law), intent(in) :: moves
      real(dp) :: total(3)
      type(piece) :: pieces(2)
      integer :: k

      total = 0
      pieces = pieces_of(option)
      do k = 1, 2
         if (pieces(k)%ends(1) >= pieces(k)%ends(2)) cycle
         if (8*moves%width**2 <= (option%ceiling - option%floor)**2) then
            total = total + by_images(pieces(k), moves, option%floor, option%ceiling)
         else
            total = total + by_sines(pieces(k), moves, option%floor, option%ceiling)
         end if
      end do
   end function paid_to_survivors

   pure function by_images(part, moves, low, high) result(total)
      type(piece), intent(in) :: part
      type(law), intent(in) :: moves
      real(dp), intent(in) :: low, high
      real(dp) :: total(3), centres(7)
      integer :: k

      associate (span => high - low)
         centres = [0.0_dp, span, -span, low, high, low - span, high + span]
      end associate
      total = 0
      do k = 1, size(centres)
         total = total + merge(-1, 1, k > 3)*image_of(part, moves, centres(k), is_mirrored=k > 3)
      end do
   end function by_images

   ! With f = j pi/W and p = m/v**2, the density's term j is
   !
   !    2/W exp(p (y - x) - p m/2 - (f v)**2/2) sin(f (x - low)) sin(f (y - low)).
   pure function by_sines(part, moves, low, high) result(total)
      type(piece), intent(in) :: part
      type(law), intent(in) :: moves
      real(dp), intent(in) :: low, high
      real(dp) :: total(3)
      real(dp), parameter :: pi = acos(-1.0_dp)
      complex(dp) :: turns(0:2), waves(0:2)  ! exp(i f (y - low)) at the start, and at each end
      real(dp) :: pull, f, powers(2), amounts(2, 2), integral
      integer :: j, k

      pull = moves%mean/moves%width**2
      powers = [pull + 1, pull]  ! of exp(y), in the asset's leg and the cash's
      turns(0) = turn(-low)
      do k = 1, 2
         turns(k) = turn(part%ends(k) - low)
         amounts(:, k) = merge(-2, 2, k == 1)/(high - low)*[part%asset, part%cash] &
            *exp_of(powers*part%ends(k) - pull*moves%mean/2)
      end do

      total = 0
      waves = 1
      do j = 1, 7
         f = j*pi/(high - low)
         waves = waves*turns
         integral = 0
         do k = 1, 2
            integral = integral + sum(amounts(:, k) &
               *(powers*aimag(waves(k)) - f*real(waves(k)))/(powers**2 + f**2))
         end do
         associate (slope => cmplx(-pull, f, dp))
            total = total + integral*exp_of(-(f*moves%width)**2/2) &
               *aimag([waves(0), slope*waves(0), slope**2*waves(0)])
         end associate
      end do

   contains

      pure complex(dp) function turn(distance)
         real(dp), intent(in) :: distance

         turn = cmplx(cos(pi*distance/(high - low)), sin(pi*distance/(high - low)), dp)
      end function turn
   end function by_sines
end module s30_corridor_always
