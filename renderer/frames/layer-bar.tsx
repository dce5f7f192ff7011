import { useApp } from '../state/app.js';
import { pageAt, pointOf } from '../state/points.js';
import { useView } from '../state/view.js';

const LABELS = { channel: 'Channel', slice: 'Slice' };

/** Chooses which of a time point's pages are shown. */
export function LayerBar() {
  const currentId = useView((view) => view.currentId);
  const point = useApp((app) => pointOf(app, currentId));
  const place = point?.pages.find(({ id }) => id === currentId)?.place;
  if (!point || !place || point.pages.length < 2) return null;
  const choice = (axis: keyof typeof LABELS) => {
    const values = [...new Set(point.pages.map((page) => page.place?.[axis] ?? 0))].sort((a, b) => a - b);
    const show = (value: number) => {
      const { id } = pageAt(point, { ...place, [axis]: value });
      useView.setState({ currentId: id, selectedIds: [id] });
    };
    return (
      values.length > 1 && (
        <select
          className="grow"
          aria-label={`${LABELS[axis]} shown`}
          value={place[axis]}
          onChange={(event) => show(Number(event.target.value))}
        >
          {values.map((value) => (
            <option key={value} value={value}>
              {LABELS[axis]} {value + 1}
            </option>
          ))}
        </select>
      )
    );
  };
  return (
    <div className="bar layer-bar">
      {choice('channel')}
      {choice('slice')}
    </div>
  );
}
