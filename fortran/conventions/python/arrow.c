/* Reading a column of text as codes, through Arrow's C interface, so that no Python string is made
 * for a row. pyarrow, polars and pandas all offer it. The structures and the layouts are those of
 * https://arrow.apache.org/docs/format/CDataInterface.html and .../Columnar.html. */
#include "glue.h"

typedef struct arrow_schema {
    const char *format, *name, *metadata;
    int64_t flags, child_count;
    struct arrow_schema **children, *dictionary;
    void (*release)(struct arrow_schema *);
    void *private_data;
} arrow_schema;

typedef struct arrow_array {
    int64_t length, null_count, offset, buffer_count, child_count;
    const void **buffers;
    struct arrow_array **children, *dictionary;
    void (*release)(struct arrow_array *);
    void *private_data;
} arrow_array;

typedef struct arrow_stream {
    int (*get_schema)(struct arrow_stream *, arrow_schema *);
    int (*get_next)(struct arrow_stream *, arrow_array *);
    const char *(*get_last_error)(struct arrow_stream *);
    void (*release)(struct arrow_stream *);
    void *private_data;
} arrow_stream;

enum { VALIDITY, PLACES, CHARACTERS }; /* an array's buffers */
enum { MISSING = 0, SLOT_BITS = 6, LONGEST_IN_A_VIEW = 12 };

typedef struct {
    const char *start;
    int64_t length;
} text;

/* Text has offsets of 32 or 64 bits ("u", "U"), or views ("vu"). */
static int is_text(const arrow_schema *type)
{
    return !strcmp(type->format, "u") || !strcmp(type->format, "U") || !strcmp(type->format, "vu");
}

static inline text text_at(const arrow_array *array, char format, int64_t row)
{
    const char *const *buffers = (const char *const *)array->buffers;
    if (format == 'v') {
        const int32_t *view = (const int32_t *)buffers[PLACES] + 4 * row;
        return (text){view[0] <= LONGEST_IN_A_VIEW ? (const char *)(view + 1)
                                                   : buffers[CHARACTERS + view[2]] + view[3],
                      view[0]};
    }
    const int32_t *narrow = (const int32_t *)buffers[PLACES];
    const int64_t *wide = (const int64_t *)buffers[PLACES];
    int64_t start = format == 'u' ? narrow[row] : wide[row];
    int64_t end = format == 'u' ? narrow[row + 1] : wide[row + 1];
    return (text){buffers[CHARACTERS] + start, end - start};
}

static inline int is_null(const arrow_array *array, int64_t row)
{
    const uint8_t *bits = array->buffers[VALIDITY];
    return bits != NULL && !(bits[row / 8] >> row % 8 & 1);
}

/* Different texts of up to WHOLE_IN_A_KEY bytes have different keys. It takes no branch on the
 * length, which for "call" and "put" the processor could not predict. */
enum { WHOLE_IN_A_KEY = 5 };
static inline uint64_t key_of(text word)
{
    uint64_t key = (uint64_t)word.length + 1;
    for (int k = 0; word.length > 0 && k < WHOLE_IN_A_KEY; k++)
        key = key << 8 | (uint8_t)word.start[(word.length - 1) * k / (WHOLE_IN_A_KEY - 1)];
    return key;
}

static int is_same(text a, text b)
{
    return a.length == b.length && memcmp(a.start, b.start, (size_t)a.length) == 0;
}

/* As in choices.c, each spelling is looked up once. These two give -1 on an error. */
static int encode_text(PyObject *reader, const arrow_array *array, char format, npy_int8 codes[])
{
    struct {
        uint64_t key;
        text word;
        int code;
    } seen[1 << SLOT_BITS] = {{0}}, *slot;
    for (int64_t i = 0, row = array->offset; i < array->length; i++, row++) {
        codes[i] = MISSING;
        if (is_null(array, row))
            continue;
        text word = text_at(array, format, row);
        uint64_t key = key_of(word);
        slot = &seen[key * 0x9E3779B97F4A7C15u >> (64 - SLOT_BITS)];
        if (slot->key != key || (word.length > WHOLE_IN_A_KEY && !is_same(slot->word, word))) {
            PyObject *spelling = PyUnicode_DecodeUTF8(word.start, word.length, "replace");
            slot->key = key;
            slot->word = word;
            slot->code = spelling == NULL ? S30_NO_CODE : s30_code_of(reader, spelling);
            Py_XDECREF(spelling);
            if (slot->code == S30_NO_CODE)
                return -1;
        }
        codes[i] = (npy_int8)slot->code;
    }
    return 0;
}

/* A dictionary's indexes are integers of any size. None is negative, so the sign does not matter. */
static inline uint64_t index_at(const arrow_array *array, char format, int64_t row)
{
    const void *indexes = array->buffers[PLACES];
    switch (Py_TOLOWER(format)) {
    case 'c': return ((const uint8_t *)indexes)[row];
    case 's': return ((const uint16_t *)indexes)[row];
    case 'i': return ((const uint32_t *)indexes)[row];
    default: return ((const uint64_t *)indexes)[row];
    }
}

static int encode(PyObject *reader, const arrow_schema *type, const arrow_array *array,
                  npy_int8 codes[])
{
    if (type->dictionary == NULL)
        return encode_text(reader, array, type->format[0], codes);
    uint64_t words = (uint64_t)array->dictionary->length;
    npy_int8 *known = PyMem_Malloc(words + 1);
    if (known == NULL)
        return PyErr_NoMemory(), -1;
    int status = encode_text(reader, array->dictionary, type->dictionary->format[0], known);
    for (int64_t i = 0, row = array->offset; status == 0 && i < array->length; i++, row++) {
        uint64_t index = is_null(array, row) ? words : index_at(array, type->format[0], row);
        codes[i] = index < words ? known[index] : MISSING;
    }
    PyMem_Free(known);
    return status;
}

/* Whether the stream's chunks filled the codes exactly. On an error it gives -1. */
static int fill(PyObject *reader, arrow_stream *stream, const arrow_schema *type,
                PyArrayObject *codes)
{
    npy_intp done = 0, rows = PyArray_SIZE(codes);
    arrow_array chunk;
    while (stream->get_next(stream, &chunk) == 0) {
        if (chunk.release == NULL)
            return done == rows;
        int fits = chunk.length <= rows - done;
        int status = fits ? encode(reader, type, &chunk, PyArray_GETPTR1(codes, done)) : 0;
        done += chunk.length;
        chunk.release(&chunk);
        if (status < 0 || !fits)
            return status;
    }
    return 0;
}

PyObject *s30_encode_arrow(PyObject *module, PyObject *const arguments[], Py_ssize_t count)
{
    arrow_stream *stream = PyCapsule_GetPointer(arguments[1], "arrow_array_stream");
    arrow_schema type;
    if (stream == NULL)
        return NULL;
    if (stream->get_schema(stream, &type) != 0)
        Py_RETURN_FALSE;
    int filled = 0;
    if (is_text(type.dictionary != NULL ? type.dictionary : &type))
        filled = fill(arguments[0], stream, &type, (PyArrayObject *)arguments[2]);
    type.release(&type);
    return filled < 0 ? NULL : PyBool_FromLong(filled);
}
