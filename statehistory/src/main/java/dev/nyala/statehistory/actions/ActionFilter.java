package dev.nyala.statehistory.actions;

import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.trace.ActionTrace;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Which actions are kept, and in whose history: those that match a pattern in {@code on} and none
 * in {@code out}.
 */
public record ActionFilter(List<Pattern> on, List<Pattern> out) {

  /** {@code receiver:action:actor}, where the empty name stands for any. */
  public record Pattern(Name receiver, Name action, Name actor) {
    /** Matches every action. */
    public static final Pattern ALL = new Pattern(Name.EMPTY, Name.EMPTY, Name.EMPTY);

    /**
     * Parses {@code *}, or a pattern that names a receiver. A config file may leave the star in
     * quotes.
     */
    public static Optional<Pattern> parse(String text) {
      if (text.equals("*") || text.equals("\"*\"")) {
        return Optional.of(ALL);
      }
      String[] parts = text.split(":", -1);
      if (parts.length != 3 || parts[0].isEmpty()) {
        return Optional.empty();
      }
      try {
        return Optional.of(new Pattern(Name.of(parts[0]), Name.of(parts[1]), Name.of(parts[2])));
      } catch (ChainException _) {
        return Optional.empty();
      }
    }

    private boolean matches(ActionTrace trace, List<PermissionLevel> levels) {
      return (receiver.isEmpty() || receiver.equals(trace.receiver()))
          && (action.isEmpty() || action.equals(trace.act().name()))
          && (actor.isEmpty() || levels.stream().anyMatch(level -> level.actor().equals(actor)));
    }
  }

  /**
   * Whether the history should point into the log of traces. A link would keep all of that log on
   * disk, with the actions that were to be left out.
   */
  public boolean suitsLinks(boolean logKeepsEverything) {
    return on.contains(Pattern.ALL) && (out.isEmpty() || logKeepsEverything);
  }

  /**
   * The accounts whose history shows an action: its receiver and the actors that were asked for, or
   * none. One may come twice.
   */
  List<Name> accountsOf(ActionTrace trace) {
    List<PermissionLevel> levels = trace.act().authorization();
    if (!anyMatches(on, trace, levels) || anyMatches(out, trace, levels)) {
      return List.of();
    }
    var accounts = new ArrayList<Name>(1 + levels.size());
    accounts.add(trace.receiver());
    for (PermissionLevel level : levels) {
      if (anyMatches(on, trace, List.of(level))) {
        accounts.add(level.actor());
      }
    }
    return accounts;
  }

  // A loop, since streams here took a tenth of the history's time in a replay.
  private static boolean anyMatches(
      List<Pattern> patterns, ActionTrace trace, List<PermissionLevel> levels) {
    for (Pattern pattern : patterns) {
      if (pattern.matches(trace, levels)) {
        return true;
      }
    }
    return false;
  }
}
