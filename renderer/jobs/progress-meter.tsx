import type { Progress } from '../../messages/bridge-state.js';
import './jobs.css';

function timeLeft(seconds: number): string {
  if (seconds < 60) return `${Math.max(1, Math.round(seconds))} s left`;
  const minutes = Math.round(seconds / 60);
  return minutes < 60 ? `${minutes} min left` : `${Math.floor(minutes / 60)} h ${minutes % 60} min left`;
}

export function ProgressMeter({ progress: { status, stage, done, secondsLeft } }: { progress: Progress }) {
  const outlook = {
    running: secondsLeft !== null && timeLeft(secondsLeft),
    paused: 'paused',
    stopping: 'stopping',
  }[status];
  return (
    <div className="meter" data-status={status}>
      <div className="row">
        <span className="grow truncate">{stage}</span>
        <span className="hint numeric">
          {[done > 0 && `${Math.floor(100 * done)}%`, outlook].filter(Boolean).join(' · ')}
        </span>
      </div>
      <progress
        aria-label={stage || 'Progress'}
        value={done === 0 && status === 'running' ? undefined : done}
      />
    </div>
  );
}
