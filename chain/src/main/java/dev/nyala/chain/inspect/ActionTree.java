package dev.nyala.chain.inspect;

import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainReader;
import dev.nyala.chain.execution.TransactionResult;
import dev.nyala.chain.query.AbiCache;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.abi.Abi;
import dev.nyala.protocol.abi.AbiSource;
import dev.nyala.protocol.json.JsonWriter;
import dev.nyala.protocol.trace.ActionTrace;
import dev.nyala.protocol.trace.TransactionTrace;
import dev.nyala.protocol.transaction.Action;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A transaction's actions as text for people: each under the one that caused it, with its data and
 * what it printed.
 */
public final class ActionTree {
  /** How much is shown: in all, of one action's console or details, and of one line. */
  private record Room(int lines, int linesOfPart, int lineLength) {
    static final Room BRIEF = new Room(400, 100, 400);
    static final Room DETAILED = new Room(5_000, 1_000, 2_000);
  }

  private static final Pattern CONTROLS = Pattern.compile("\\p{Cc}");

  /** An action on one receiver. Its text is made only if there is room for it. */
  interface Step {
    int ordinal();

    /** The ordinal of the one that caused it, or 0. */
    int creator();

    boolean hasFailed();

    String title();

    String console();

    Stream<String> details();
  }

  private record Traced(
      ActionTrace trace, AbiSource abis, Function<ActionTrace, Stream<String>> more)
      implements Step {
    @Override
    public int ordinal() {
      return trace.actionOrdinal();
    }

    @Override
    public int creator() {
      return trace.creatorActionOrdinal();
    }

    @Override
    public boolean hasFailed() {
      return trace.except().isPresent();
    }

    @Override
    public String title() {
      String verdict = hasFailed() ? "FAILED " : trace.receipt().isEmpty() ? "(not run) " : "";
      Action action = trace.act();
      if (!trace.receiver().equals(action.account())) {
        return verdict + "notifies " + trace.receiver();
      }
      String data =
          decoded(abis, action.account(), abi -> abi.actionType(action.name()), action.data());
      return "%s%s::%s %s %s"
          .formatted(verdict, action.account(), action.name(), action.authorization(), data);
    }

    @Override
    public String console() {
      return trace.console().toUtf8();
    }

    @Override
    public Stream<String> details() {
      return more.apply(trace);
    }
  }

  private final Room room;
  private final Map<Integer, List<Step>> byCreator;
  private final List<String> lines = new ArrayList<>();
  private int omitted;

  private ActionTree(Stream<? extends Step> steps, Room room) {
    this.room = room;
    byCreator = steps.collect(Collectors.groupingBy(Step::creator));
    addChildren(0, "  ");
    if (omitted > 0) {
      lines.add("  (" + omitted + " more actions)");
    }
  }

  /** Indented lines, without a last line break. */
  public static String of(TransactionTrace trace, Chain chain, AbiCache abis) {
    try (ChainReader reader = chain.read()) {
      Stream<Traced> steps = stepsOf(trace, abis.in(reader.state()), _ -> Stream.of());
      return String.join("\n", new ActionTree(steps, Room.BRIEF).lines);
    }
  }

  /** The same with more room, and with further lines under each action. */
  static String detailed(
      TransactionTrace trace, AbiSource abis, Function<ActionTrace, Stream<String>> details) {
    return detailed(stepsOf(trace, abis, details));
  }

  /** No two steps may have the same ordinal, and none may have 0. */
  static String detailed(Stream<? extends Step> steps) {
    return String.join("\n", new ActionTree(steps, Room.DETAILED).lines);
  }

  private static Stream<Traced> stepsOf(
      TransactionTrace trace, AbiSource abis, Function<ActionTrace, Stream<String>> details) {
    return trace.actionTraces().stream().map(action -> new Traced(action, abis, details));
  }

  /** Data as JSON, or in hex if the account's ABI cannot decode it. */
  static String decoded(
      AbiSource abis, Name account, Function<Abi, @Nullable String> typeOf, Bytes data) {
    var json = new JsonWriter();
    return (abis.tryWrite(json, account, typeOf, data) ? json : json.hex(data)).toString();
  }

  /** Adds the tree to a failure's notes, where the one who sent the transaction will find it. */
  public static void explain(TransactionResult result, Chain chain, AbiCache abis) {
    TransactionTrace trace = result.trace();
    if (result.error() != null && trace != null && !trace.actionTraces().isEmpty()) {
      result.error().addNote("Actions:\n" + of(trace, chain, abis));
    }
  }

  /** An error's cause, its notes and its remedy. */
  public static String describe(ChainException error) {
    return Stream.of(
            Stream.of(plain(error.getMessage())),
            error.notes().stream(),
            Stream.of(error.errorCode().advice()))
        .flatMap(part -> part)
        .collect(Collectors.joining("\n"));
  }

  private void addChildren(int creator, String indent) {
    for (Step action : byCreator.getOrDefault(creator, List.of())) {
      // The action that failed is shown however many come before it.
      if (lines.size() < room.lines() || action.hasFailed()) {
        lines.add(indent + shortened(action.title()));
        addConsole(action.console().lines().toList(), indent + "  | ");
        addDetails(action.details().limit(room.linesOfPart() + 1).toList(), indent + "  ");
      } else {
        omitted++;
      }
      addChildren(action.ordinal(), indent + "  ");
    }
  }

  /** Of long output the end is kept, which is nearest to a failure. */
  private void addConsole(List<String> printed, String indent) {
    int skipped = Math.max(0, printed.size() - room.linesOfPart());
    if (skipped > 0) {
      lines.add(indent + "(" + skipped + " earlier lines)");
    }
    printed.stream().skip(skipped).forEach(line -> lines.add(indent + shortened(line)));
  }

  private void addDetails(List<String> more, String indent) {
    more.stream().limit(room.linesOfPart()).forEach(line -> lines.add(indent + shortened(line)));
    if (more.size() > room.linesOfPart()) {
      lines.add(indent + "(more rows, which the JSON has)");
    }
  }

  private String shortened(String line) {
    return plain(
        line.length() <= room.lineLength() ? line : line.substring(0, room.lineLength()) + "...");
  }

  /** A contract's text must not steer the terminal that shows it. */
  private static String plain(String text) {
    return CONTROLS.matcher(text).replaceAll(" ");
  }
}
