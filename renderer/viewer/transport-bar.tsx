import { ChevronLeft, ChevronRight, Contrast, Minus, Play, Plus, Square, Sun } from 'lucide-react';
import { Button, IconButton } from '../controls/button.js';
import { usePreferences } from '../state/preferences.js';
import { flipFrame } from '../state/selection.js';
import { useView } from '../state/view.js';
import { usePlacement, zoomIn, zoomOut, zoomToActualSize, zoomToFit } from './camera.js';
import { togglePlaying } from './playback.js';

const RATES = [1, 2, 4, 8, 12, 15, 24, 30, 60];

function Playback() {
  const playing = useView((view) => view.playing);
  const rate = usePreferences((preferences) => preferences.framesPerSecond);
  return (
    <div className="cluster">
      <IconButton icon={ChevronLeft} label="Previous frame" shortcut="←" onClick={() => flipFrame(-1)} />
      <IconButton
        icon={playing ? Square : Play}
        label="Play"
        shortcut="Space"
        aria-pressed={playing}
        onClick={togglePlaying}
      />
      <IconButton icon={ChevronRight} label="Next frame" shortcut="→" onClick={() => flipFrame(1)} />
      <select
        className="quiet"
        aria-label="Frames per second"
        value={rate}
        onChange={(event) => usePreferences.setState({ framesPerSecond: Number(event.target.value) })}
      >
        {RATES.map((choice) => (
          <option key={choice} value={choice}>
            {choice} fps
          </option>
        ))}
      </select>
    </div>
  );
}

function Brightness() {
  const stops = useView((view) => view.stops);
  const even = useView((view) => view.even);
  const exposure = `${stops > 0 ? '+' : ''}${stops} EV`;
  return (
    <div className="cluster brightness">
      <IconButton
        icon={Sun}
        label="Reset the brightness"
        aria-pressed={stops !== 0}
        onClick={() => useView.setState({ stops: 0 })}
      />
      <input
        type="range"
        aria-label="Display brightness"
        aria-valuetext={exposure}
        title={`Brightness, on screen only: ${exposure}`}
        min={-3}
        max={8}
        step={0.5}
        value={stops}
        onChange={(event) => useView.setState({ stops: event.target.valueAsNumber })}
      />
      <IconButton
        icon={Contrast}
        label="Show all frames equally bright"
        shortcut="L"
        aria-pressed={even}
        onClick={() => useView.setState({ even: !even })}
      />
    </div>
  );
}

function Zoom() {
  const zoom = usePlacement()?.zoom ?? 1;
  const fitted = useView((view) => view.camera === null);
  return (
    <div className="cluster">
      <IconButton icon={Minus} label="Zoom out" shortcut="−" onClick={zoomOut} />
      <span className="zoom numeric" data-testid="zoom">
        {Math.round(100 * zoom)}%
      </span>
      <IconButton icon={Plus} label="Zoom in" shortcut="+" onClick={zoomIn} />
      <Button look="quiet" title="Show the whole picture (F)" aria-pressed={fitted} onClick={zoomToFit}>
        Fit
      </Button>
      <Button
        look="quiet"
        title="100%: one pixel of the picture per pixel of the screen (1)"
        aria-pressed={!fitted && zoom === 1}
        onClick={zoomToActualSize}
      >
        1:1
      </Button>
    </div>
  );
}

export function TransportBar() {
  return (
    <div className="bar transport">
      <Playback />
      <Brightness />
      <Zoom />
    </div>
  );
}
