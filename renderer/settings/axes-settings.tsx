import { arrange, describeAxes } from '../../messages/time-points.js';
import { ChoiceField, type Choices } from '../controls/choice-field.js';
import { changeSettings, useApp } from '../state/app.js';
import { arrangementOf } from '../state/points.js';

/** What guides the alignment of a hyperstack. */
export function AxesSettings() {
  const frames = useApp((app) => app.frames);
  const { channel, plainPages } = useApp((app) => app.settings);
  if (!arrangementOf(frames) && channel === undefined && !plainPages) return null;
  const series = arrange(frames);
  const together = series[0]?.along === 'slice' ? 'The channels of a slice' : 'The pages of a time point';
  const hint = `${describeAxes(series, frames)}. ${together} move together.`;
  const present = new Set(frames.map(({ place }) => place?.channel ?? 0));
  const channels = new Set([
    ...(present.size > 1 ? present : []),
    ...(channel === undefined ? [] : [channel]),
  ]);
  const choices: Choices<string> = {
    all: ['All channels', hint],
    ...Object.fromEntries(
      [...channels].sort((a, b) => a - b).map((each) => [`#${each}`, [`Channel ${each + 1}`, hint]]),
    ),
    pages: ['Each page by itself', 'The axes are disregarded, and channels are aligned to each other.'],
  };
  const choose = (choice: string) =>
    changeSettings({
      channel: choice.startsWith('#') ? Number(choice.slice(1)) : undefined,
      plainPages: choice === 'pages' || undefined,
    });
  const value = plainPages ? 'pages' : channel === undefined ? 'all' : `#${channel}`;
  return <ChoiceField label="Align by" value={value} choices={choices} onChange={choose} />;
}
