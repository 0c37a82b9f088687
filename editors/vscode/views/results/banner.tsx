import { ActionButton } from '../controls';
import type { Results } from '../data';

/** `The last solve ended as infeasible.`, and what can be done about it. */
export function Failure({ status, children }: { status: string; children?: string }) {
  return (
    <p class="banner bad" role="alert">
      <span>
        The last solve ended as <strong>{status.replaceAll('-', ' ')}</strong>. {children}
      </span>
      {/infeasible|unbounded/.test(status) && <ActionButton action="explain">Explain</ActionButton>}
    </p>
  );
}

/** Says so, if the figures below are not those of the model as it stands. */
export function Banner({ results: { failure, stale } }: { results: Results }) {
  if (failure) return <Failure status={failure}>The figures below are those of an earlier solve.</Failure>;
  return stale ? (
    <p class="banner" role="status">
      <span>The model has changed since this solve.</span>
      <ActionButton action="solve">Solve again</ActionButton>
    </p>
  ) : null;
}
