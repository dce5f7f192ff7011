import { create } from 'zustand';

export interface Layout {
  page: 'stack' | 'queue' | 'user-job';
  inspector: 'picture' | 'settings' | 'results';
  dialog: 'export' | 'manual' | 'shortcuts' | null;
}

export const useLayout = create<Layout>(() => ({ page: 'stack', inspector: 'settings', dialog: null }));
