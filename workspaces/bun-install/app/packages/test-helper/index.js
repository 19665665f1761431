export const status = 'installed';
