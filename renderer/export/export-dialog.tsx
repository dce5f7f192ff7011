import { TriangleAlert } from 'lucide-react';
import { type ExportOptions, exportOptionsSchema } from '../../messages/bridge-commands.js';
import type { AppState } from '../../messages/bridge-state.js';
import { Button } from '../controls/button.js';
import { Checkbox } from '../controls/checkbox.js';
import { ChoiceField } from '../controls/choice-field.js';
import { Dialog } from '../controls/dialog.js';
import { NumberField } from '../controls/number-field.js';
import { WhiteBalanceField } from '../controls/white-balance-field.js';
import { countOf } from '../controls/wording.js';
import { changeExportOptions, send, useApp } from '../state/app.js';
import { useLayout } from '../state/layout.js';
import { canExport, flaggedCount, hasRawFrames } from '../state/stack.js';
import { BORDERS, FORMATS, RESAMPLINGS, TRANSFORMS } from './export-choices.js';

export function showExportDialog(): void {
  if (canExport(useApp.getState())) useLayout.setState({ page: 'stack', dialog: 'export' });
}

function caution(app: AppState): string | null {
  if (!app.alignment?.finished)
    return 'The alignment is unfinished: the copies use the best estimate so far.';
  if (app.alignment.outdated) return 'Frames or settings have changed since the alignment.';
  const flagged = flaggedCount(app);
  return flagged > 0 ? `${countOf(flagged, 'flagged frame')} will be exported too, unless excluded.` : null;
}

export function ExportOptionFields({
  options,
  hasWhiteBalance,
  onChange,
}: {
  options: ExportOptions;
  hasWhiteBalance: boolean;
  onChange(changes: Partial<ExportOptions>): void;
}) {
  return (
    <>
      <ChoiceField
        label="Format"
        value={options.format}
        choices={FORMATS}
        onChange={(format) => onChange({ format })}
      />
      {options.format !== 'png' && options.format !== 'tiff' && (
        <NumberField
          label="Quality"
          hint="For JPEG and WebP, from 1 to 100."
          schema={exportOptionsSchema.shape.quality}
          value={options.quality}
          onChange={(quality) => onChange({ quality })}
        />
      )}
      {hasWhiteBalance && (
        <WhiteBalanceField
          usual="daylight"
          value={options.whiteBalance}
          onChange={(whiteBalance) => onChange({ whiteBalance })}
        />
      )}
      <ChoiceField
        label="Borders"
        value={options.borders}
        choices={BORDERS}
        onChange={(borders) => onChange({ borders })}
      />
      <ChoiceField
        label="Resampling"
        value={options.resampling}
        choices={RESAMPLINGS}
        onChange={(resampling) => onChange({ resampling })}
      />
      <ChoiceField
        label="Transforms"
        value={options.transforms}
        choices={TRANSFORMS}
        onChange={(transforms) => onChange({ transforms })}
      />
    </>
  );
}

export function ExportDialog() {
  const options = useApp((app) => app.exportOptions);
  const hasWorkingArea = useApp((app) => app.settings.crop !== undefined);
  const isRaw = useApp(hasRawFrames);
  const warning = useApp(caution);
  const start = (dialog: HTMLDialogElement) => {
    const refused = dialog.querySelector<HTMLElement>('[aria-invalid="true"]');
    if (refused) return refused.focus();
    dialog.close();
    send({ type: 'export' });
  };
  return (
    <Dialog title="Export aligned copies">
      <ExportOptionFields options={options} hasWhiteBalance={isRaw} onChange={changeExportOptions} />
      {hasWorkingArea && (
        <Checkbox
          label="Only the working area"
          checked={options.workingAreaOnly}
          onChange={(checked) => changeExportOptions({ workingAreaOnly: checked })}
        />
      )}
      {warning && (
        <p className="row warning">
          <TriangleAlert />
          {warning}
        </p>
      )}
      <div className="row">
        <p className="hint grow">Your originals are never changed.</p>
        <Button look="primary" onClick={(event) => start(event.currentTarget.closest('dialog')!)}>
          Choose folder and export
        </Button>
      </div>
    </Dialog>
  );
}
