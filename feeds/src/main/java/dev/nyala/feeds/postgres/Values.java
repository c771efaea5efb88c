package dev.nyala.feeds.postgres;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The parameters of one statement. */
record Values(List<@Nullable Object> all) {
  /** An empty {@link Optional} is SQL's null. */
  static Values of(Object... values) {
    var all = new ArrayList<@Nullable Object>(values.length);
    for (Object value : values) {
      all.add(value instanceof Optional<?> optional ? optional.orElse(null) : value);
    }
    return new Values(all);
  }

  Values and(Values more) {
    var both = new ArrayList<@Nullable Object>(all);
    both.addAll(more.all);
    return new Values(both);
  }
}
