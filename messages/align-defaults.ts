/** Apart from their schema, because loading zod takes a third as long as aligning a small stack. */
export const DEFAULT_ALIGN_SETTINGS = {
  model: 'affine' as const,
  reference: 0,
  ignore: [] as never[],
  maxIterations: 20,
  convergenceThreshold: 0.02,
};
