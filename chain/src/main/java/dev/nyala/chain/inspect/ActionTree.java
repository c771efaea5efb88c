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

  private final AbiSource abis;
  private final Room room;
  private final Function<ActionTrace, Stream<String>> details;
  private final Map<Integer, List<ActionTrace>> byCreator;
  private final List<String> lines = new ArrayList<>();
  private int omitted;

  private ActionTree(
      TransactionTrace trace,
      AbiSource abis,
      Room room,
      Function<ActionTrace, Stream<String>> details) {
    this.abis = abis;
    this.room = room;
    this.details = details;
    byCreator =
        trace.actionTraces().stream()
            .collect(Collectors.groupingBy(ActionTrace::creatorActionOrdinal));
    addChildren(0, "  ");
    if (omitted > 0) {
      lines.add("  (" + omitted + " more actions)");
    }
  }

  /** Indented lines, without a last line break. */
  public static String of(TransactionTrace trace, Chain chain, AbiCache abis) {
    try (ChainReader reader = chain.read()) {
      return String.join(
          "\n", new ActionTree(trace, abis.in(reader.state()), Room.BRIEF, _ -> Stream.of()).lines);
    }
  }

  /** The same with more room, and with further lines under each action. */
  static String detailed(
      TransactionTrace trace, AbiSource abis, Function<ActionTrace, Stream<String>> details) {
    return String.join("\n", new ActionTree(trace, abis, Room.DETAILED, details).lines);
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
    for (ActionTrace action : byCreator.getOrDefault(creator, List.of())) {
      // The action that failed is shown however many come before it.
      if (lines.size() < room.lines() || action.except().isPresent()) {
        lines.add(indent + verdict(action) + shortened(title(action)));
        addConsole(action.console().toUtf8().lines().toList(), indent + "  | ");
        addDetails(details.apply(action).limit(room.linesOfPart() + 1).toList(), indent + "  ");
      } else {
        omitted++;
      }
      addChildren(action.actionOrdinal(), indent + "  ");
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

  private static String verdict(ActionTrace action) {
    return action.except().isPresent() ? "FAILED " : action.receipt().isEmpty() ? "(not run) " : "";
  }

  private String title(ActionTrace trace) {
    Action action = trace.act();
    if (!trace.receiver().equals(action.account())) {
      return "notifies " + trace.receiver();
    }
    String data =
        decoded(abis, action.account(), abi -> abi.actionType(action.name()), action.data());
    return action.account() + "::" + action.name() + " " + action.authorization() + " " + data;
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
