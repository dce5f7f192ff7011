// What merging runs on pool threads.
export { collectGarbage } from '../../images/collect-garbage.js';
export { chooseEncoding } from '../../pixels/colour/stack-encoding.js';
export { weighExposure } from '../../pixels/weigh-exposure.js';
export { checkMerge } from './check-merge.js';
export { planMerge } from './plan-merge.js';
export { reduceFrame } from './reduce-frame.js';
export { renderTile, surveyPage } from './render-page.js';
export { surveyLook } from './survey-look.js';
export { writeProduct } from './write-product.js';
