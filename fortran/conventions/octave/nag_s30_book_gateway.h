/* The part of the MEX gateway that serves the books. nag_s30_book.m has prepared its arguments. */
#include "mex.h"
#include "s30_books.h"

enum { BOOK = 1, INPUT_NAMES, INPUTS, OUTPUT_NAMES, OUTPUT_COUNT, ROWS, GIVES_NAN, BOOK_ARGUMENTS };

/* The results are the code, the message, and a cell array of the outputs. */
static void call_book(int nlhs, mxArray *plhs[], int nrhs, const mxArray *prhs[])
{
    if (nlhs != 3 || nrhs != BOOK_ARGUMENTS || !mxIsCell(prhs[INPUTS]))
        mexErrMsgIdAndTxt("s30_books:bad_call", "call s30_vanilla or one of its siblings instead");
    size_t input_count = mxGetNumberOfElements(prhs[INPUTS]);
    size_t output_count = (size_t)mxGetScalar(prhs[OUTPUT_COUNT]);
    mwSize rows = (mwSize)mxGetScalar(prhs[ROWS]);

    /* Octave and MATLAB free this memory when the call returns. */
    double **arrays = mxCalloc(input_count + output_count, sizeof *arrays);
    int64_t *lengths = mxCalloc(input_count + output_count, sizeof *lengths);
    plhs[2] = mxCreateCellMatrix(1, output_count);
    for (size_t k = 0; k < input_count + output_count; k++) {
        mxArray *array = k < input_count ? mxGetCell(prhs[INPUTS], k)
                                         : mxCreateDoubleMatrix(rows, 1, mxREAL);
        arrays[k] = mxGetPr(array);
        lengths[k] = (int64_t)mxGetNumberOfElements(array);
        if (k >= input_count)
            mxSetCell(plhs[2], k - input_count, array);
    }

    char message[600];
    int options = S30_COUNT_FROM_1 | (mxIsLogicalScalarTrue(prhs[GIVES_NAN]) ? S30_INVALID_NAN : 0);
    /* But Octave does not free these. */
    char *book = mxArrayToString(prhs[BOOK]), *input_names = mxArrayToString(prhs[INPUT_NAMES]);
    char *output_names = mxArrayToString(prhs[OUTPUT_NAMES]);
    int code = s30_book(book, input_names, (const double *const *)arrays, lengths, output_names,
                        arrays + input_count, lengths + input_count, options, message,
                        sizeof message);
    mxFree(book);
    mxFree(input_names);
    mxFree(output_names);
    plhs[0] = mxCreateDoubleScalar(code);
    plhs[1] = mxCreateString(message);
}
