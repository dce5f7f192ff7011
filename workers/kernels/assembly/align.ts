export { mixBytes, mixDeep } from './align/mix';
export { halve, halveAroundHoles } from './align/halve';
export { packStrip, unpackStrip } from './align/strips';
export { blur, localContrast } from './align/contrast';
export { warp } from './align/warp';
export { gram, lowRankWeights, multiply } from './align/matrices';
export { motionMoments, sharedTexture } from './align/moments';
export { cholesky, expandHessian, substitute } from './align/cholesky';
export { correlate, findPeak, forwardFft, orientationField } from './align/correlation';
