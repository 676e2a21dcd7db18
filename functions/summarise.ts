import { forEachPartition } from '../lib/core/run/task.js';
import { summarisePartition } from '../lib/pipeline/summarise.js';

export const summarise = forEachPartition(summarisePartition);
