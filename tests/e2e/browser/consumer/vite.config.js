import stillstack from 'stillstack/vite';

export default { plugins: [stillstack()] };
