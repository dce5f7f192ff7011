// The loops that find local motion. workers/align/local lays out their memory.
export { compareCell } from './local/compare-cell';
export { addReadings, solveBand } from './local/spline';
