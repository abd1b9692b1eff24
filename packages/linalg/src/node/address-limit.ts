export { addressLimit } from '@hall/core/internal/process';
