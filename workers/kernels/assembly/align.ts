export { mixBytes, mixDeep } from './solver/mix';
export { halve, halveAroundHoles } from './solver/halve';
export { packStrip, unpackStrip } from './solver/strips';
export { blur, localContrast } from './solver/contrast';
export { warp } from './solver/warp';
export { gram, lowRankWeights, multiply } from './solver/matrices';
export { motionMoments, sharedTexture } from './solver/moments';
export { cholesky, expandHessian, substitute } from './solver/cholesky';
export { correlate, findPeak, forwardFft, orientationField } from './solver/correlation';
