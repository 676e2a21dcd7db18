import type { CostEstimate, StepSummary } from '../../core/result/result.js';

const FUNCTION_MB = 3008;

// US dollars in us-east-1, without the free tier.
const PER_GB_SECOND = 0.0000133334;
const PER_INVOCATION = 0.2 / 1e6;
const PER_TRANSITION = 0.025 / 1000;
const PER_WRITE = 0.005 / 1000;
const PER_READ = 0.0004 / 1000;

// The Map, Choice and Parallel states, and the tasks that come after the report.
const OTHER_TRANSITIONS = 20;

export function estimateCost(steps: readonly StepSummary[]): CostEstimate {
  const total = (figure: 'tasks' | 'taskSeconds' | 'reads' | 'writes'): number =>
    steps.reduce((sum, step) => sum + step[figure], 0);
  const items = [
    {
      name: 'Lambda time',
      quantity: (total('taskSeconds') * FUNCTION_MB) / 1024,
      unit: 'GB-second',
      unitPrice: PER_GB_SECOND,
    },
    { name: 'Lambda invocations', quantity: total('tasks'), unit: 'request', unitPrice: PER_INVOCATION },
    {
      name: 'Step Functions',
      quantity: total('tasks') + OTHER_TRANSITIONS,
      unit: 'transition',
      unitPrice: PER_TRANSITION,
    },
    { name: 'S3 writes and listings', quantity: total('writes'), unit: 'request', unitPrice: PER_WRITE },
    { name: 'S3 reads', quantity: total('reads'), unit: 'request', unitPrice: PER_READ },
  ].map((item) => ({ ...item, dollars: item.quantity * item.unitPrice }));
  return {
    dollars: items.reduce((sum, item) => sum + item.dollars, 0),
    items,
    assumptions: `Each task is priced at the time it took in this run, on an arm64 function of ${FUNCTION_MB.toLocaleString('en-US')} MB in us-east-1. Cold starts, storage, logs and the free tier are left out.`,
  };
}
