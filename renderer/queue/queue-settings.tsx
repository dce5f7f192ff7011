import { X } from 'lucide-react';
import { create } from 'zustand';
import { useShallow } from 'zustand/react/shallow';
import type { QueueRecipe, StackSettings } from '../../messages/bridge-commands.js';
import type { QueuedStack } from '../../messages/bridge-state.js';
import { hasLook } from '../../messages/look.js';
import type { MergeSettings } from '../../messages/merge.js';
import { takesLook } from '../../messages/merge-kinds.js';
import { nextRecipe } from '../../messages/next-recipe.js';
import { Button, IconButton } from '../controls/button.js';
import { ChoiceField, type Choices } from '../controls/choice-field.js';
import { describeWhiteBalance } from '../controls/white-balance-field.js';
import { BORDERS, FORMATS, TRANSFORMS } from '../export/export-choices.js';
import { ExportOptionFields } from '../export/export-dialog.js';
import { LookFields } from '../picture/look-fields.js';
import { MergeFields, ResultField } from '../picture/merge-fields.js';
import { PICTURE_KINDS } from '../picture/picture-kinds.js';
import { LocalMotionField } from '../settings/local-motion-field.js';
import { MODELS } from '../settings/settings-panel.js';
import { send, useApp } from '../state/app.js';

/** The queued stack whose settings are on show. Without one, those for the next are. */
export const useEditedStack = create<{ id?: string }>(() => ({}));

const MOTIONS: Choices<StackSettings['model'] | 'kind'> = {
  kind: ['Automatic', 'As suits the kind of each stack.'],
  ...MODELS,
};

const motionOf = ({ settings, suitsKind }: QueueRecipe) => (suitsKind ? 'kind' : settings.model);

export function describeRecipe({ recipe, isProject }: QueuedStack): string {
  const { settings, exportOptions, merge, suitsKind } = recipe;
  const motion = suitsKind ? 'Automatic motion' : MODELS[settings.model][0];
  const { format, borders, transforms } = exportOptions;
  const { whiteBalance } = merge ?? exportOptions;
  return [
    merge ? PICTURE_KINDS[merge.kind].label : 'Aligned copies',
    merge && hasLook(merge) && 'Adjusted look',
    isProject ? 'The project’s motion' : motion,
    settings.local && !isProject && 'Local motion',
    format !== 'same' && FORMATS[format][0],
    whiteBalance && describeWhiteBalance(whiteBalance),
    borders !== 'black' && BORDERS[borders][0],
    transforms !== 'none' && `Transforms as ${TRANSFORMS[transforms][0]}`,
  ]
    .filter(Boolean)
    .join(' · ');
}

function RecipeFields({ stack }: { stack?: QueuedStack }) {
  const next = useApp(useShallow(nextRecipe));
  const recipe = stack?.recipe ?? next;
  const change = (changes: Partial<QueueRecipe>) => {
    const changed = { ...recipe, ...changes };
    // At once, so that a control does not spring back while main answers.
    useApp.setState(({ queue }) =>
      stack
        ? { queue: queue.map((each) => (each.id === stack.id ? { ...each, recipe: changed } : each)) }
        : { queueRecipe: changed },
    );
    send({ type: 'queue-set-recipe', id: stack?.id, recipe: changed });
  };
  const setMerge = (merge: MergeSettings | null) => change({ merge: merge ?? undefined });
  const changeSettings = (changes: Partial<StackSettings>) =>
    change({ settings: { ...recipe.settings, ...changes } });
  const setMotion = (model: keyof typeof MOTIONS) =>
    change(
      model === 'kind' ? { suitsKind: true } : { suitsKind: false, settings: { ...recipe.settings, model } },
    );
  return (
    <>
      <ResultField merge={recipe.merge ?? null} onChange={setMerge} />
      {recipe.merge && (
        <MergeFields key={recipe.merge.kind} merge={recipe.merge} mayBeRaw onChange={setMerge} />
      )}
      {recipe.merge && takesLook(recipe.merge.kind) && (
        <LookFields look={recipe.merge} onChange={(look) => setMerge({ ...recipe.merge!, ...look })} />
      )}
      {!stack?.isProject && (
        <>
          <ChoiceField label="Motion" value={motionOf(recipe)} choices={MOTIONS} onChange={setMotion} />
          <LocalMotionField local={recipe.settings.local} onChange={changeSettings} />
        </>
      )}
      <ExportOptionFields
        options={recipe.exportOptions}
        hasWhiteBalance={!recipe.merge}
        onChange={(changes) => change({ exportOptions: { ...recipe.exportOptions, ...changes } })}
      />
    </>
  );
}

export function QueueSettings() {
  const output = useApp((app) => app.queueOutput);
  const { id } = useEditedStack();
  const stack = useApp(({ queue }) => queue.find((each) => each.id === id && each.status !== 'running'));
  return (
    <aside className="inspector settings" aria-label="Settings of the queue">
      <div className="group">
        <h2>Where files go</h2>
        <p className="hint queue-output">
          {output === null ? 'Inside each stack’s own folder.' : `A folder per stack in ${output}`}
        </p>
        <div className="row">
          <Button onClick={() => send({ type: 'queue-choose-output' })}>Choose a folder…</Button>
          {output !== null && (
            <IconButton
              icon={X}
              label="Use each stack’s own folder"
              onClick={() => send({ type: 'queue-clear-output' })}
            />
          )}
        </div>
      </div>
      <div className="group spacious">
        <div className="row">
          <h2 className="grow truncate">{stack ? `For ${stack.name}` : 'For folders added next'}</h2>
          {stack && <Button onClick={() => useEditedStack.setState({ id: undefined })}>Done</Button>}
        </div>
        <RecipeFields key={stack?.id} stack={stack} />
      </div>
    </aside>
  );
}
