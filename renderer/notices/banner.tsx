import { CircleCheck, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';

export const MOST_NAMED = 4;

export function Banner({
  tone,
  text,
  children,
}: {
  tone: 'good' | 'warning';
  text: ReactNode;
  children: ReactNode;
}) {
  return (
    <div className={`banner row ${tone}`} role={tone === 'good' ? 'status' : 'alert'}>
      {tone === 'good' ? <CircleCheck /> : <TriangleAlert />}
      <div className="banner-text grow">{text}</div>
      {children}
    </div>
  );
}
