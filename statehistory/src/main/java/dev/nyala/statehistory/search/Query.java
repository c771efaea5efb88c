package dev.nyala.statehistory.search;

import java.util.List;
import java.util.NavigableSet;

/** Which actions to find. */
public sealed interface Query {
  record Has(Term term) implements Query {}

  /** Those with these sequence numbers. */
  record Among(NavigableSet<Long> sequences) implements Query {}

  /** Those that match all of {@code required}, which may be none, and none of {@code excluded}. */
  record AllOf(List<Query> required, List<Query> excluded) implements Query {}

  record AnyOf(List<Query> choices) implements Query {}
}
