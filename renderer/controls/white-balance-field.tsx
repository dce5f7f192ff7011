import { z } from 'zod';
import { type WhiteBalance, whiteBalanceSchema } from '../../messages/export.js';
import { ChoiceField, type Choices } from './choice-field.js';
import { NumberField } from './number-field.js';

type Named = Exclude<WhiteBalance, number>;

const BALANCES: Choices<Named | 'kelvin'> = {
  shot: ['As shot', 'For RAW frames. All get the reference’s.'],
  daylight: ['Daylight', 'For RAW frames, whatever the camera chose.'],
  kelvin: ['Temperature', 'For RAW frames. Light of this colour becomes white.'],
};

/** The field starts at the colour of a flash, in kelvin. */
const FIRST_TEMPERATURE = 5500;

// The setting's own message is worded for the command line, so only its limits are taken.
const { minValue, maxValue } = whiteBalanceSchema.options[1];
const kelvinSchema = z.number().min(minValue!).max(maxValue!);

interface WhiteBalanceFieldProps {
  value: WhiteBalance | undefined;
  /** The engine takes this one when none is set, so choosing it sets none. */
  usual: Named;
  onChange: (value: WhiteBalance | undefined) => void;
}

export function WhiteBalanceField({ usual, value = usual, onChange }: WhiteBalanceFieldProps) {
  const choose = (choice: keyof typeof BALANCES) =>
    onChange(choice === 'kelvin' ? FIRST_TEMPERATURE : choice === usual ? undefined : choice);
  return (
    <>
      <ChoiceField
        label="White balance"
        value={typeof value === 'number' ? 'kelvin' : value}
        choices={BALANCES}
        onChange={choose}
      />
      {typeof value === 'number' && (
        <NumberField
          label="Kelvin"
          hint="About 2850 for a bulb, and 7500 for shade."
          schema={kelvinSchema}
          value={value}
          onChange={onChange}
        />
      )}
    </>
  );
}

export const describeWhiteBalance = (value: WhiteBalance) =>
  `White balance: ${typeof value === 'number' ? `${value} K` : BALANCES[value][0].toLowerCase()}`;
