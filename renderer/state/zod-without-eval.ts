import { z } from 'zod';

// The page's security policy forbids eval, which zod tries as soon as a schema is made.
z.config({ jitless: true });
