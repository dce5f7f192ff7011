import { plainer } from '../geometry/motion-model.js';
import { compose, invert, meanDistance, turnOf, type Transform } from '../geometry/transform.js';
import { coarsestLevel, detailLevel, type Group } from '../group.js';
import { WEAKEST } from '../refine/links.js';
import { refineLevel } from '../refine/refine-level.js';
import type { TextureMap } from '../refine/tiles.js';
import { findRivals, REACHES } from '../search/find-rivals.js';
import { NEAR } from '../search/sweep.js';
import { hurried, type Solver } from '../solver.js';

const TRIAL_ITERATIONS = 8;
/** A trial with no better link at its first level ends there. */
const HOPELESS_LINK = 0.1;
/** A link that no wrong place reaches, so that the search can end. */
export const CERTAIN_LINK = 3;
/** A link that the best of many far places, or a match of coarse shapes, can reach by luck. */
const LUCKY_LINK = 1;
/** There are so many far places that one of them has to match this much better than a near one. */
const FAR_HANDICAP = 1.3;
/** A peak below this share of the highest so far is not worth a trial. */
const LEAST_HEIGHT = 0.65;
/** A place with this share of the winner's score competes with it, if it is this many of a trial's pixels away. */
const CLOSE_SCORE = 0.75;
const APART = 3;

interface Trial {
  pose: Transform;
  score: number;
  /** The strongest link to an anchor. */
  link: number;
}

export interface Winner {
  pose: Transform;
  /** How far away a place lies that is nearly as good, or 0. */
  doubt: number;
  /** False if no place matched by more than luck. */
  isMatched: boolean;
}

function tryPose(solver: Solver, group: Group, anchors: Transform[], start: Transform, first: number): Trial {
  const model = plainer(solver.settings.model);
  const brief = hurried(solver, TRIAL_ITERATIONS);
  const trial = { pose: start, score: 0, link: 0 };
  let texture: TextureMap | undefined;
  for (let level = first; level >= Math.max(first - 1, 0); level--) {
    const result = refineLevel(brief, group, [trial.pose, ...anchors], level, model, texture);
    const links = result.links[0]!;
    texture = result.texture;
    trial.pose = result.poses[0]!;
    trial.score += links.reduce((sum, link) => sum + Math.max(link, 0), 0);
    trial.link = Math.max(trial.link, ...links);
    if (trial.link < HOPELESS_LINK) break;
  }
  return trial;
}

/**
 * Finds the best place for a group's first frame, which is now at `present`, against the others, its neighbour
 * first. Staying beside that neighbour and the peaks of ever wider searches are each refined and then compared.
 */
export function contest(
  solver: Solver,
  group: Group,
  anchors: Transform[],
  present: Transform,
  isThorough: boolean,
): Winner {
  const { area } = group;
  const level = detailLevel(group);
  const entrants = [present];
  const trials: Trial[] = [];
  const isFar = (pose: Transform) => Math.abs(turnOf(compose(invert(anchors[0]!), pose))) > NEAR.turn;
  const run = (pose: Transform, first: number) => {
    const trial = tryPose(solver, group, anchors, pose, first);
    if (isFar(pose)) trial.score /= FAR_HANDICAP;
    if (trial.link > (isFar(pose) || first > level ? LUCKY_LINK : WEAKEST)) trials.push(trial);
    return trial;
  };
  const enter = (pose: Transform) => {
    if (entrants.some((other) => meanDistance(other, pose, area.bounds) < 2 ** level / 2)) return;
    entrants.push(pose);
    run(pose, level);
  };

  const holder = run(present, level);
  enter(anchors[0]!);
  // A frame may have moved right out of a small crop.
  const areas = area.isCropped ? [area, area.uncropped()] : [area];
  const highest = areas.map(() => 0);
  for (const reach of isThorough ? REACHES : REACHES.slice(0, 1)) {
    areas.forEach((searched, i) => {
      for (const { pose, height } of findRivals(solver, { ...group, area: searched }, anchors, reach)) {
        highest[i] = Math.max(highest[i]!, height);
        if (height > LEAST_HEIGHT * highest[i]) enter(pose);
      }
    });
    if (trials.some(({ link }) => link > CERTAIN_LINK)) break;
  }
  // A blurred or noisy frame may match only at a coarser level.
  if (trials.length === 0 && level + 2 <= coarsestLevel(group)) {
    for (const entrant of entrants) run(entrant, level + 2);
  }

  if (trials.length === 0) {
    const doubt = isFar(present) ? meanDistance(present, anchors[0]!, area.bounds) : 0;
    return { pose: present, doubt, isMatched: false };
  }
  const best = trials.reduce((a, b) => (b.score > a.score ? b : a));
  // The fainter a challenger's link, the further it has to lead.
  const { pose, score } = best.score > (1 + LUCKY_LINK / best.link) * holder.score ? best : holder;
  const doubts = trials
    .filter((trial) => trial.score > CLOSE_SCORE * score)
    .map((trial) => meanDistance(trial.pose, pose, area.bounds))
    .filter((distance) => distance > APART * 2 ** level);
  return { pose, doubt: Math.max(0, ...doubts), isMatched: true };
}
