#define EXPORT(name) __attribute__((export_name(#name)))
#define N 256
static double a[N][N], b[N][N], c[N][N];

EXPORT(multiplyMatrices) double multiplyMatrices(int times) {
  for (int i = 0; i < N; i++)
    for (int j = 0; j < N; j++) a[i][j] = i + j, b[i][j] = i - j, c[i][j] = 0;
  while (times--)
    for (int i = 0; i < N; i++)
      for (int k = 0; k < N; k++)
        for (int j = 0; j < N; j++) c[i][j] += a[i][k] * b[k][j];
  return c[7][9];
}

EXPORT(diffuseHeat) double diffuseHeat(int steps) {
  for (int i = 0; i < N; i++)
    for (int j = 0; j < N; j++) a[i][j] = b[i][j] = i * j % 7;
  for (int step = 0; step < steps; step++) {
    double(*from)[N] = step % 2 ? b : a, (*to)[N] = step % 2 ? a : b;
    for (int i = 1; i < N - 1; i++)
      for (int j = 1; j < N - 1; j++)
        to[i][j] = (from[i - 1][j] + from[i + 1][j] + from[i][j - 1] + from[i][j + 1]) / 4;
  }
  return a[100][100];
}

EXPORT(mandelbrot) int mandelbrot(int side) {
  int total = 0;
  for (int row = 0; row < side; row++)
    for (int column = 0; column < side; column++) {
      double u = 3.0 * column / side - 2, v = 3.0 * row / side - 1.5, x = 0, y = 0;
      for (int i = 0; i < 200 && x * x + y * y < 4; i++, total++) {
        double next = x * x - y * y + u;
        y = 2 * x * y + v, x = next;
      }
    }
  return total;
}

EXPORT(fibonacci) int fibonacci(int n) { return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2); }

EXPORT(emptyLoop) int emptyLoop(int times) {
#pragma nounroll
  for (int i = 0; i < times; i++) __asm__ volatile("");
  return times;
}
