// zod without compiled checks, since the page's policy forbids making code from text.
import { config } from 'zod';

config({ jitless: true });

export { z } from 'zod';
