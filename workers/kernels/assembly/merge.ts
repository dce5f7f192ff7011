// The pixel loops of merging, on planes of floats whose rows follow each other without a gap.
// workers/kernels/merge.ts declares them. Loads and stores may overrun by 64 bytes.
export { apply, contest, lookUp, order, pick } from './planes/pointwise';
export { blur, dilate, expand, reduce } from './planes/filters';
export { fitNormals } from './planes/normals';
export { interleave, narrow, separate } from './planes/samples';
export { widen } from './resample';
