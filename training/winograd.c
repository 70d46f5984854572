// 3x3 convolution and its gradients by Winograd's F(4x4, 3x3), which needs a quarter of the
// multiplications. Images are channels last, and channel counts are multiples of 16.
#include <stddef.h>
#include <string.h>

typedef float lanes __attribute__((vector_size(32), aligned(4)));

enum { LANES = 8, PANEL = 16, ROWS = 6, POINTS = 36, PAD = 16 };

typedef struct {
    int images, height, width, inputs, outputs;
    int chunk; // tiles that are transformed at a time
} shape;

#define INLINE static inline __attribute__((always_inline))
#define AT(pointer) (*(lanes *)(pointer))

// The four one-dimensional transforms work in place, on six values that lie `n` apart.

INLINE void spread_input(lanes *v, int n) {
    lanes a = v[4 * n] - 4 * v[2 * n], b = v[3 * n] - 4 * v[n], c = v[4 * n] - v[2 * n], d = 2 * (v[3 * n] - v[n]);
    v[0] = 4 * v[0] - 5 * v[2 * n] + v[4 * n];
    v[5 * n] += 4 * v[n] - 5 * v[3 * n];
    v[n] = a + b, v[2 * n] = a - b, v[3 * n] = c + d, v[4 * n] = c - d;
}

INLINE void spread_input_adjoint(lanes *v, int n) {
    lanes a = v[n] + v[2 * n], b = v[n] - v[2 * n], c = v[3 * n] + v[4 * n], d = 2 * (v[3 * n] - v[4 * n]);
    v[n] = 4 * (v[5 * n] - b) - d, v[2 * n] = -5 * v[0] - 4 * a - c;
    v[3 * n] = b + d - 5 * v[5 * n], v[4 * n] = v[0] + a + c;
    v[0] *= 4;
}

INLINE void gather_output(lanes *v, int n) {
    lanes a = v[n] + v[2 * n], b = v[n] - v[2 * n], c = v[3 * n] + v[4 * n], d = v[3 * n] - v[4 * n];
    v[0] += a + c, v[n] = b + 2 * d, v[2 * n] = a + 4 * c, v[3 * n] = b + 8 * d + v[5 * n];
}

INLINE void gather_output_adjoint(lanes *v, int n) {
    lanes a = v[0] + v[2 * n], b = v[n] + v[3 * n], c = v[0] + 4 * v[2 * n], d = 2 * v[n] + 8 * v[3 * n];
    v[5 * n] = v[3 * n];
    v[n] = a + b, v[2 * n] = a - b, v[3 * n] = c + d, v[4 * n] = c - d;
}

// Rows and planes of transformed tiles are padded, or they would share a few of the cache's sets.
static size_t row_of(int channels) { return (size_t)channels + PAD; }
static size_t plane_of(const shape *s, int channels) { return s->chunk * row_of(channels) + PAD; }

size_t scratch_floats(const shape *s) { return POINTS * (plane_of(s, s->inputs) + plane_of(s, s->outputs)); }

static int tiles_along(int pixels) { return (pixels + 3) / 4; }

// Finds a tile's pixels, with a border of one for an input. Those outside the image are -1.
INLINE void locate(const shape *s, int tile, int border, int channels, ptrdiff_t *offsets) {
    int across = tiles_along(s->width), down = tiles_along(s->height), image = tile / across / down;
    for (int i = 0; i < POINTS; i++) {
        int y = tile / across % down * 4 + i / 6 - border, x = tile % across * 4 + i % 6 - border;
        int inside = y >= 0 && y < s->height && x >= 0 && x < s->width;
        offsets[i] = inside ? (((ptrdiff_t)image * s->height + y) * s->width + x) * channels : -1;
    }
}

// Takes tiles of an input, or of an output's gradient, into the transformed domain.
INLINE void enter(const shape *s, const float *pixels, int is_input, int first, int count, float *points) {
    int channels = is_input ? s->inputs : s->outputs, side = is_input ? 6 : 4;
    size_t plane = plane_of(s, channels);
#pragma omp for
    for (int tile = 0; tile < count; tile++) {
        ptrdiff_t offsets[POINTS];
        locate(s, first + tile, is_input, channels, offsets);
        for (int c = 0; c < channels; c += LANES) {
            lanes v[POINTS];
            for (int y = 0; y < side; y++) {
                for (int i = 6 * y; i < 6 * y + side; i++) v[i] = offsets[i] < 0 ? (lanes){0} : AT(pixels + offsets[i] + c);
                is_input ? spread_input(v + 6 * y, 1) : gather_output_adjoint(v + 6 * y, 1);
            }
            for (int x = 0; x < 6; x++) {
                is_input ? spread_input(v + x, 6) : gather_output_adjoint(v + x, 6);
                for (int i = x; i < POINTS; i += 6) AT(points + i * plane + tile * row_of(channels) + c) = v[i];
            }
        }
    }
}

// The adjoint of enter. An output is the bias plus its tile; an input's gradient, which has no bias,
// is a sum over tiles that overlap, so each thread keeps to its own channels.
INLINE void leave(const shape *s, const float *points, int is_input, int first, int count, const float *bias, float *pixels) {
    int channels = is_input ? s->inputs : s->outputs, side = is_input ? 6 : 4;
    size_t plane = plane_of(s, channels);
    for (int tile = 0; tile < count; tile++) {
        ptrdiff_t offsets[POINTS];
        locate(s, first + tile, is_input, channels, offsets);
#pragma omp for schedule(static) nowait
        for (int c = 0; c < channels; c += LANES) {
            lanes v[POINTS];
            for (int x = 0; x < 6; x++) {
                for (int i = x; i < POINTS; i += 6) v[i] = AT(points + i * plane + tile * row_of(channels) + c);
                is_input ? spread_input_adjoint(v + x, 6) : gather_output(v + x, 6);
            }
            for (int y = 0; y < side; y++) {
                is_input ? spread_input_adjoint(v + 6 * y, 1) : gather_output(v + 6 * y, 1);
                for (int i = 6 * y; i < 6 * y + side; i++)
                    if (offsets[i] >= 0) AT(pixels + offsets[i] + c) = v[i] + AT(is_input ? pixels + offsets[i] + c : bias + c);
            }
        }
    }
#pragma omp barrier
}

// A matrix for each of the 36 points.
typedef struct {
    const float *values;
    size_t plane, row, column;
} stack;

INLINE void multiply_rows(int rows, int depth, const float *a, stack of_a, const lanes *panel, int add, float *c, size_t c_row) {
    lanes sums[ROWS][2];
    for (int r = 0; r < rows; r++)
        for (int h = 0; h < 2; h++) sums[r][h] = add ? AT(c + r * c_row + h * LANES) : (lanes){0};
    for (int k = 0; k < depth; k++, a += of_a.column, panel += 2)
        for (int r = 0; r < rows; r++)
            for (int h = 0; h < 2; h++) sums[r][h] += a[r * of_a.row] * panel[h];
    for (int r = 0; r < rows; r++)
        for (int h = 0; h < 2; h++) AT(c + r * c_row + h * LANES) = sums[r][h];
}

// c = a b, or c += a b. The BLAS in PyTorch's wheels reaches half this speed on matrices so small.
static void multiply(int rows, int depth, int columns, stack a, stack b, int add, stack c) {
    lanes panel[2 * depth] __attribute__((aligned(64)));
#pragma omp for
    for (int point = 0; point < POINTS; point++) {
        for (int column = 0; column < columns; column += PANEL) {
            for (int k = 0; k < depth; k++) memcpy(panel + 2 * k, b.values + point * b.plane + k * b.row + column, sizeof(lanes[2]));
            const float *from = a.values + point * a.plane;
            float *to = (float *)c.values + point * c.plane + column;
            int r = 0;
            for (; r + ROWS <= rows; r += ROWS) multiply_rows(ROWS, depth, from + r * a.row, a, panel, add, to + r * c.row, c.row);
            for (; r + 4 <= rows; r += 4) multiply_rows(4, depth, from + r * a.row, a, panel, add, to + r * c.row, c.row);
            for (; r + 2 <= rows; r += 2) multiply_rows(2, depth, from + r * a.row, a, panel, add, to + r * c.row, c.row);
            if (r < rows) multiply_rows(1, depth, from + r * a.row, a, panel, add, to + r * c.row, c.row);
        }
    }
}

static stack tiles_in(const shape *s, const float *points, int channels) {
    return (stack){points, plane_of(s, channels), row_of(channels), 1};
}

static stack filters_in(const float *filters, size_t rows, size_t columns) { return (stack){filters, rows * columns, columns, 1}; }

static int tile_count(const shape *s) { return s->images * tiles_along(s->height) * tiles_along(s->width); }

static int chunk_at(const shape *s, int first) { return tile_count(s) - first < s->chunk ? tile_count(s) - first : s->chunk; }

// filters is [36, inputs, outputs].
void forward(const shape *s, const float *x, const float *filters, const float *bias, float *y, float *scratch) {
    float *in = scratch, *out = scratch + POINTS * plane_of(s, s->inputs);
#pragma omp parallel
    for (int first = 0; first < tile_count(s); first += s->chunk) {
        int count = chunk_at(s, first);
        enter(s, x, 1, first, count, in);
        multiply(count, s->inputs, s->outputs, tiles_in(s, in, s->inputs), filters_in(filters, s->inputs, s->outputs), 0,
                 tiles_in(s, out, s->outputs));
        leave(s, out, 0, first, count, bias, y);
    }
}

// turned is [36, outputs, inputs], and d_filters [36, inputs, outputs], or NULL if it is not wanted. dx must start as zeros.
void backward(const shape *s, const float *x, const float *turned, const float *dy, float *dx, float *d_filters, float *scratch) {
    float *in = scratch, *out = scratch + POINTS * plane_of(s, s->inputs);
    stack inputs = tiles_in(s, in, s->inputs), outputs = tiles_in(s, out, s->outputs);
    stack transposed = {in, inputs.plane, 1, inputs.row};
#pragma omp parallel
    for (int first = 0; first < tile_count(s); first += s->chunk) {
        int count = chunk_at(s, first);
        enter(s, dy, 0, first, count, out);
        if (d_filters) {
            enter(s, x, 1, first, count, in);
            multiply(s->inputs, count, s->outputs, transposed, outputs, first > 0, filters_in(d_filters, s->inputs, s->outputs));
        }
        multiply(count, s->outputs, s->inputs, outputs, filters_in(turned, s->outputs, s->inputs), 0, inputs);
        leave(s, in, 1, first, count, NULL, dx);
    }
}
