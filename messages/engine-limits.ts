export const MOST_THREADS = 256;
export const LEAST_MEMORY_BYTES = 64 * 2 ** 20;
