// What merging runs on pool threads.
import { collectGarbage } from '../../images/collect-garbage.js';
import { releaseHeap } from '../../pixels/planes/heap.js';

export { collectGarbage };
export { checkMerge } from './check-merge.js';
export { planMerge } from './plan-merge.js';
export { renderTile, surveyPage } from './render-page.js';
export { stageFrame } from './stage-frame.js';
export { weighExposure } from '../../pixels/weigh-exposure.js';
export { writeProduct } from './write-product.js';

export function releaseMemory(): void {
  releaseHeap();
  collectGarbage();
}
