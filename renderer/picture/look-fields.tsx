import { hasLook, type Look, LOOK_SETTINGS, NO_LOOK, lookSchema } from '../../messages/look.js';
import { Button } from '../controls/button.js';
import { Slider, type SliderScale } from '../controls/slider.js';
import './picture.css';

const AMOUNT = { step: 1, digits: 0 };

const SLIDERS: Record<keyof Look, Omit<SliderScale, 'limit'> & { label: string }> = {
  exposure: { label: 'Exposure', step: 0.05, digits: 2, unit: 'stops' },
  highlights: { label: 'Highlights', ...AMOUNT },
  shadows: { label: 'Shadows', ...AMOUNT },
  localContrast: { label: 'Local contrast', ...AMOUNT },
  saturation: { label: 'Saturation', ...AMOUNT },
};

interface LookFieldsProps {
  look: Look;
  /** This hears the setting of a slider that is held, and null when it is let go. */
  onMove?: (changes: Look | null) => void;
  onChange: (changes: Look) => void;
}

export function LookFields({ look, onMove, onChange }: LookFieldsProps) {
  return (
    <section className="look" aria-label="Look">
      <div className="row">
        <h2 className="grow">Look</h2>
        <Button
          look="quiet"
          aria-label="Reset the look"
          disabled={!hasLook(look)}
          onClick={() => onChange(NO_LOOK)}
        >
          Reset
        </Button>
      </div>
      {LOOK_SETTINGS.map((name) => (
        // A zero is left out, so that stored files stay readable for older releases.
        <Slider
          key={name}
          {...SLIDERS[name]}
          limit={lookSchema.shape[name].unwrap().maxValue!}
          value={look[name] ?? 0}
          onMove={(value) => onMove?.(value === null ? null : { [name]: value || undefined })}
          onChange={(value) => onChange({ [name]: value || undefined })}
        />
      ))}
    </section>
  );
}
