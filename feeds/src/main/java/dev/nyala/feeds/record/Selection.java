package dev.nyala.feeds.record;

import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.statehistory.format.RecordedAction;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The actions and the rows that a feed publishes: those that match a pattern. */
public record Selection(List<ActionPattern> actions, List<TablePattern> tables) {
  public static final Selection ALL =
      new Selection(List.of(ActionPattern.ALL), List.of(TablePattern.ALL));
  public static final Selection NONE = new Selection(List.of(), List.of());

  private static final String ANY = "*";

  /**
   * The empty name stands for any.
   *
   * @param receiver empty for the contract itself, so that an action is not repeated for each
   *     account that it notifies
   */
  public record ActionPattern(Name contract, Name action, Optional<Name> receiver) {
    static final ActionPattern ALL =
        new ActionPattern(Name.EMPTY, Name.EMPTY, Optional.of(Name.EMPTY));

    /** Parses {@code *}, {@code CONTRACT:ACTION} or {@code CONTRACT:ACTION:RECEIVER}. */
    public static Optional<ActionPattern> parse(String text) {
      return text.equals(ANY)
          ? Optional.of(ALL)
          : names(text)
              .filter(names -> names.size() == 2 || names.size() == 3)
              .map(
                  names ->
                      new ActionPattern(
                          names.get(0), names.get(1), names.stream().skip(2).findFirst()));
    }

    private boolean matches(RecordedAction recorded) {
      Action act = recorded.act();
      return fits(contract, act.account())
          && fits(action, act.name())
          && (receiver.isPresent()
              ? fits(receiver.get(), recorded.receiver())
              : act.account().equals(recorded.receiver()));
    }
  }

  /** The empty name stands for any. */
  public record TablePattern(Name contract, Name table) {
    static final TablePattern ALL = new TablePattern(Name.EMPTY, Name.EMPTY);

    /** Parses {@code *} or {@code CONTRACT:TABLE}. */
    public static Optional<TablePattern> parse(String text) {
      return text.equals(ANY)
          ? Optional.of(ALL)
          : names(text)
              .filter(names -> names.size() == 2)
              .map(names -> new TablePattern(names.get(0), names.get(1)));
    }

    @Override
    public String toString() {
      return (contract.isEmpty() ? ANY : contract) + ":" + (table.isEmpty() ? ANY : table);
    }
  }

  public Selection rowsOnly() {
    return new Selection(List.of(), tables);
  }

  boolean has(RecordedAction action) {
    return actions.stream().anyMatch(pattern -> pattern.matches(action));
  }

  boolean has(Name contract, Name table) {
    return tables.stream()
        .anyMatch(pattern -> fits(pattern.contract(), contract) && fits(pattern.table(), table));
  }

  private static boolean fits(Name pattern, Name name) {
    return pattern.isEmpty() || pattern.equals(name);
  }

  private static Optional<List<Name>> names(String text) {
    var names = new ArrayList<Name>();
    try {
      for (String part : text.split(":", -1)) {
        Name name = part.equals(ANY) ? Name.EMPTY : Name.of(part);
        // A part that was forgotten must not widen the selection.
        if (name.isEmpty() && !part.equals(ANY)) {
          return Optional.empty();
        }
        names.add(name);
      }
    } catch (ChainException _) {
      return Optional.empty();
    }
    return Optional.of(names);
  }
}
