package dev.nyala.failover.log;

import dev.nyala.failover.link.GroupSettings;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/**
 * Finds the log for a member that has none. It cannot know whether it is new or has lost its disk,
 * and with it the entries and votes that others rely on. So it takes no part until every other
 * member has answered, and then starts from the best of their logs, which holds all that it can
 * have confirmed. When a group first forms, that is the empty log.
 */
final class Recovery {
  private final GroupSettings settings;
  private final Map<String, LogContents> copies = new HashMap<>();
  private final Set<String> alsoWithoutLog = new TreeSet<>();

  Recovery(GroupSettings settings) {
    this.settings = settings;
  }

  /** The members that have sent no log so far. */
  List<String> toAsk() {
    return settings.others().stream().filter(member -> !copies.containsKey(member)).toList();
  }

  /** Returns the log to start from, once that is safe. */
  Optional<LogContents> onAnswer(String member, Optional<LogContents> copy) {
    copy.ifPresentOrElse(log -> copies.put(member, log), () -> alsoWithoutLog.add(member));
    alsoWithoutLog.removeAll(copies.keySet());
    if (!unanswered().isEmpty() || hasLostMajority()) {
      return Optional.empty();
    }
    int term = copies.values().stream().mapToInt(LogContents::term).max().orElse(0);
    // It may have voted in that term, so it counts as having voted for itself.
    return Optional.of(best().withVote(term, settings.self()));
  }

  String hindrance() {
    if (hasLostMajority()) {
      return "this member and "
          + String.join(", ", alsoWithoutLog)
          + " have both lost their logs, so the group cannot tell what it has signed (form it anew,"
          + " as docs/producers.md describes)";
    }
    return "this member has no log yet, and waits to hear from " + String.join(", ", unanswered());
  }

  private List<String> unanswered() {
    return toAsk().stream().filter(member -> !alsoWithoutLog.contains(member)).toList();
  }

  private boolean hasLostMajority() {
    return !alsoWithoutLog.isEmpty() && best().lastIndex() > 0;
  }

  private LogContents best() {
    return copies.values().stream().max(LogContents.BY_PROGRESS).orElse(LogContents.EMPTY);
  }
}
