export { addressLimit } from '@hall/core/node';
