export const tune = (name: string, value: number): number => Number(process.env[name] ?? value);
