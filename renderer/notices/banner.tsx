import { CircleCheck, Info, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';

export const MOST_NAMED = 4;

const ICONS = { good: CircleCheck, info: Info, warning: TriangleAlert };

export function Banner({
  tone,
  text,
  children,
}: {
  tone: keyof typeof ICONS;
  text: ReactNode;
  children: ReactNode;
}) {
  const Icon = ICONS[tone];
  return (
    <div className={`banner row ${tone}`} role={tone === 'warning' ? 'alert' : 'status'}>
      <Icon />
      <div className="banner-text grow">{text}</div>
      {children}
    </div>
  );
}
