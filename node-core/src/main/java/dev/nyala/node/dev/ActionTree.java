package dev.nyala.node.dev;

import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainReader;
import dev.nyala.chain.execution.TransactionResult;
import dev.nyala.chain.query.AbiCache;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.abi.AbiSource;
import dev.nyala.protocol.json.JsonWriter;
import dev.nyala.protocol.trace.ActionTrace;
import dev.nyala.protocol.trace.TransactionTrace;
import dev.nyala.protocol.transaction.Action;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A transaction's actions as text for people: each under the one that caused it, with its data and
 * what it printed.
 */
public final class ActionTree {
  private static final int MAX_LINES = 400;
  private static final int MAX_CONSOLE_LINES = 100;
  private static final int MAX_LINE_LENGTH = 400;

  private final AbiSource abis;
  private final Map<Integer, List<ActionTrace>> byCreator;
  private final List<String> lines = new ArrayList<>();

  private ActionTree(TransactionTrace trace, AbiSource abis) {
    this.abis = abis;
    byCreator =
        trace.actionTraces().stream()
            .collect(Collectors.groupingBy(ActionTrace::creatorActionOrdinal));
    addChildren(0, "  ");
  }

  /** Indented lines, without a last line break. */
  public static String of(TransactionTrace trace, Chain chain, AbiCache abis) {
    try (ChainReader reader = chain.read()) {
      return String.join("\n", new ActionTree(trace, abis.in(reader.state())).lines);
    }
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
      if (lines.size() < MAX_LINES || action.except().isPresent()) {
        lines.add(indent + verdict(action) + shortened(title(action)));
        addConsole(action.console().toUtf8().lines().toList(), indent + "  | ");
      }
      addChildren(action.actionOrdinal(), indent + "  ");
    }
  }

  /** Of long output the end is kept, which is nearest to a failure. */
  private void addConsole(List<String> printed, String indent) {
    int skipped = Math.max(0, printed.size() - MAX_CONSOLE_LINES);
    if (skipped > 0) {
      lines.add(indent + "(" + skipped + " earlier lines)");
    }
    printed.stream().skip(skipped).forEach(line -> lines.add(indent + shortened(line)));
  }

  private static String verdict(ActionTrace action) {
    return action.except().isPresent() ? "FAILED " : action.receipt().isEmpty() ? "(not run) " : "";
  }

  private String title(ActionTrace trace) {
    Action action = trace.act();
    if (!trace.receiver().equals(action.account())) {
      return "notifies " + trace.receiver();
    }
    var data = new JsonWriter();
    if (!abis.tryWrite(
        data, action.account(), abi -> abi.actionType(action.name()), action.data())) {
      data.hex(action.data());
    }
    return action.account() + "::" + action.name() + " " + action.authorization() + " " + data;
  }

  private static String shortened(String line) {
    return plain(
        line.length() <= MAX_LINE_LENGTH ? line : line.substring(0, MAX_LINE_LENGTH) + "...");
  }

  /** A contract's text must not steer the terminal that shows it. */
  private static String plain(String text) {
    return text.replaceAll("\\p{Cc}", " ");
  }
}
