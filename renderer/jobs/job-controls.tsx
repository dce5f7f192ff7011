import { Pause, Play, Square } from 'lucide-react';
import type { ComponentProps, MouseEvent } from 'react';
import type { JobAction } from '../../messages/bridge-commands.js';
import type { Progress } from '../../messages/bridge-state.js';
import { Button } from '../controls/button.js';
import { ProgressMeter } from './progress-meter.js';

type ButtonProps = ComponentProps<typeof Button>;

interface JobControlsProps {
  progress: Progress | null;
  onAction: (action: JobAction) => void;
  /** Shown while there is no job. */
  start: ButtonProps;
  other?: ButtonProps;
}

/** The button that starts a job turns into the one that pauses it, so the keyboard's focus stays put. */
export function JobControls({ progress, onAction, start, other }: JobControlsProps) {
  // The second half of a double click on the start button lands on these.
  const act = (action: JobAction) => (event: MouseEvent) => event.detail < 2 && onAction(action);
  const disabled = progress?.status === 'stopping';
  const pause: ButtonProps =
    progress?.status === 'paused'
      ? { icon: Play, children: 'Resume', look: 'primary', onClick: act('resume') }
      : { icon: Pause, children: 'Pause', disabled, onClick: act('pause') };
  const stop: ButtonProps = { icon: Square, children: 'Stop', disabled, onClick: act('stop') };
  const second = progress ? stop : other;
  return (
    <div className="row job-controls">
      {progress && <ProgressMeter progress={progress} />}
      <Button {...(progress ? pause : start)} />
      {second && <Button {...second} />}
    </div>
  );
}
