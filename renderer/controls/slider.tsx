import { type CSSProperties, type KeyboardEvent, useEffect, useId, useRef, useState } from 'react';
import { TypedInput } from './typed-input.js';
import { fixed } from './wording.js';
import './slider.css';

/** An arrow goes so many steps with Shift. */
const LARGE_STEP = 10;
const DIRECTIONS: Record<string, number> = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1 };

export interface SliderScale {
  /** The slider runs from minus this to plus this. */
  limit: number;
  step: number;
  digits: number;
  unit?: string;
}

interface SliderProps extends SliderScale {
  label: string;
  value: number;
  /** This hears each value that a gesture passes, and null when the gesture is over. */
  onMove?: (value: number | null) => void;
  /** This hears the value at which a drag, a key press or typing ends. */
  onChange: (value: number) => void;
}

const readNumber = (text: string) => Number(text.replace('−', '-').replace(',', '.'));

/** Sets an amount that does nothing at zero, in its middle. */
export function Slider({ label, value, limit, step, digits, unit, onMove, onChange }: SliderProps) {
  const id = useId();
  const range = useRef<HTMLInputElement>(null);
  const isKeyDown = useRef(false);
  const [moving, setMoving] = useState<number | null>(null);
  const [typed, setTyped] = useState<string | null>(null);
  const shown = moving ?? value;
  const text = `${shown > 0 ? '+' : ''}${fixed(shown, digits)}`;

  const onScale = (amount: number) => Number(Math.min(Math.max(amount, -limit), limit).toFixed(digits));
  const move = (amount: number | null) => {
    setMoving(amount);
    onMove?.(amount);
  };
  const commit = (amount: number) => {
    if (amount !== value) onChange(amount);
    move(null);
  };
  const endGesture = () => {
    isKeyDown.current = false;
    if (moving !== null) commit(moving);
  };
  const commitTyped = () => {
    if (typed !== null && !Number.isNaN(readNumber(typed))) commit(onScale(readNumber(typed)));
    setTyped(null);
  };
  const onKeyDown = (event: KeyboardEvent) => {
    isKeyDown.current = true;
    const direction = DIRECTIONS[event.key];
    if (event.key === 'Delete' || event.key === 'Backspace') move(0);
    else if (event.shiftKey && direction) move(onScale(shown + direction * LARGE_STEP * step));
    else return;
    event.preventDefault();
  };

  // A screen reader uses neither key nor pointer, and React does not pass on the `change` that ends its step.
  useEffect(() => {
    const input = range.current!;
    const onEnd = () => isKeyDown.current || commit(input.valueAsNumber);
    input.addEventListener('change', onEnd);
    return () => input.removeEventListener('change', onEnd);
  });

  return (
    <div className="slider">
      <label htmlFor={id}>{label}</label>
      <input
        ref={range}
        id={id}
        type="range"
        min={-limit}
        max={limit}
        step={step}
        value={shown}
        aria-valuetext={unit ? `${text} ${unit}` : text}
        title="Double-click to reset"
        style={{ '--share': `${50 + (50 * shown) / limit}%` } as CSSProperties}
        onChange={(event) => move(event.target.valueAsNumber)}
        onKeyDown={onKeyDown}
        onKeyUp={endGesture}
        onDoubleClick={() => commit(0)}
        onPointerCancel={endGesture}
        onPointerUp={endGesture}
        onBlur={endGesture}
      />
      <TypedInput
        aria-label={`${label}, as a number`}
        aria-invalid={typed !== null && !/^[-−+]?[.,]?$/.test(typed) && Number.isNaN(readNumber(typed))}
        value={typed ?? text}
        onFocus={(event) => event.target.select()}
        onType={setTyped}
        onCommit={commitTyped}
        onCancel={() => setTyped(null)}
      />
    </div>
  );
}
