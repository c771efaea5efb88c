package dev.nyala.chain.inspect;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.abi.Abi;
import dev.nyala.protocol.abi.AbiSource;
import dev.nyala.protocol.api.TraceJson;
import dev.nyala.protocol.json.JsonContent;
import dev.nyala.protocol.json.JsonWriter;
import dev.nyala.protocol.trace.AccountDelta;
import dev.nyala.protocol.trace.ActionTrace;
import dev.nyala.protocol.trace.TransactionTrace;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** All that is known of a transaction that ran, with the ABIs of that time. Immutable. */
public final class Inspection {
  /** The rows end where a reply still has room for the trace. */
  private static final int ROWS_END = JsonWriter.MAX_BYTES / 4;

  private final TransactionTrace trace;
  private final SortedMap<Integer, Recording.Run> runs;
  private final AbiSource abis;
  private final String verdict;
  private final Optional<Profile> profile;

  private Inspection(
      TransactionTrace trace,
      SortedMap<Integer, Recording.Run> runs,
      AbiSource abis,
      String verdict,
      Optional<Profile> profile) {
    this.trace = trace;
    this.runs = runs;
    this.abis = abis;
    this.verdict = verdict;
    this.profile = profile;
  }

  static Inspection of(
      TransactionTrace trace, Recording recording, AbiSource current, boolean isDryRun) {
    var abis = new HashMap<Name, @Nullable Abi>();
    trace.actionTraces().stream()
        .flatMap(action -> Stream.of(action.receiver(), action.act().account()))
        .distinct()
        .forEach(account -> abis.put(account, usableAbi(current, account)));
    String subject = isDryRun ? "The dry run" : "Transaction " + trace.id();
    // Worded now, before the error gets a note that repeats the tree.
    String outcome =
        trace
            .except()
            .map(error -> " failed\n" + ActionTree.describe(error))
            .orElse(isDryRun ? " succeeded" : " in block " + trace.blockNum());
    return new Inspection(
        trace,
        recording.runs(),
        abis::get,
        subject + outcome,
        Optional.ofNullable(recording.profile()));
  }

  private static @Nullable Abi usableAbi(AbiSource abis, Name account) {
    try {
      return abis.abiOf(account);
    } catch (ChainException faulty) {
      return null; // Its data is shown in hex.
    }
  }

  Inspection with(Optional<Profile> other) {
    return new Inspection(trace, runs, abis, verdict, other);
  }

  public TransactionTrace trace() {
    return trace;
  }

  /** Empty unless it ran with probes. */
  public Optional<Profile> profile() {
    return profile;
  }

  /** Estimates the bytes that it holds. */
  long weight() {
    return trace.weight()
        + runs.values().stream()
            .flatMap(run -> run.rows().stream())
            .mapToLong(RowChange::weight)
            .sum()
        + profile.map(Profile::weight).orElse(0L);
  }

  /** For people: the outcome, the costs, and the tree of actions with all that each did. */
  public String text() {
    String tree = ActionTree.detailed(trace, abis, this::details);
    return verdict + "\n" + costs() + (tree.isEmpty() ? "" : "\n" + tree);
  }

  private String costs() {
    if (trace.receipt().isEmpty()) {
      return "CPU " + trace.elapsed() + " us until it failed. All that it did was undone.";
    }
    var ram = new TreeMap<Name, Long>();
    trace.actionTraces().stream()
        .flatMap(action -> action.accountRamDeltas().stream())
        .forEach(change -> ram.merge(change.account(), change.delta(), Long::sum));
    String changes =
        describe(
            ram.entrySet().stream().map(each -> new AccountDelta(each.getKey(), each.getValue())));
    return "CPU %d us, NET %d bytes, RAM %s"
        .formatted(
            trace.receipt().orElseThrow().cpuUsageUs(),
            trace.netUsage(),
            changes.isEmpty() ? "unchanged" : changes);
  }

  private Stream<String> details(ActionTrace action) {
    Recording.Run run = runs.get(action.actionOrdinal());
    Stream<String> rows =
        run == null ? Stream.of() : run.rows().stream().flatMap(row -> row.describe(abis).stream());
    var last = new ArrayList<String>();
    if (!action.returnValue().isEmpty()) {
      last.add(
          "returns "
              + ActionTree.decoded(
                  abis,
                  action.receiver(),
                  abi -> abi.resultType(action.act().name()),
                  action.returnValue()));
    }
    var costs = new ArrayList<String>();
    if (run != null) {
      costs.add("CPU " + run.cpuMicros() + " us");
    }
    String ram = describe(action.accountRamDeltas().stream());
    if (!ram.isEmpty()) {
      costs.add("RAM " + ram);
    }
    if (!costs.isEmpty()) {
      last.add(String.join(", ", costs));
    }
    return Stream.concat(rows, last.stream());
  }

  static String describe(Stream<AccountDelta> ram) {
    return ram.filter(change -> change.delta() != 0)
        .map(change -> String.format(Locale.ROOT, "%s %+d", change.account(), change.delta()))
        .collect(Collectors.joining(", "));
  }

  /** The rows that each action changed, as an array. Returns how many had no room in it. */
  @CanIgnoreReturnValue
  public long writeRowChanges(JsonWriter out) {
    long omitted = 0;
    out.beginArray();
    for (Map.Entry<Integer, Recording.Run> run : runs.entrySet()) {
      for (RowChange row : run.getValue().rows()) {
        JsonContent change =
            to -> {
              row.writeFields(to.beginObject().field("action_ordinal", (long) run.getKey()), abis);
              to.endObject();
            };
        omitted += omitted == 0 && out.writeWithin(ROWS_END, change) ? 0 : 1;
      }
    }
    out.endArray();
    return omitted;
  }

  /** The fields of an object that is open, without the profile. */
  public void writeFields(JsonWriter out) {
    out.field("transaction_id", trace.id()).field("text", text());
    long omitted = writeRowChanges(out.key("row_changes"));
    if (omitted > 0) {
      out.field("omitted_row_changes", omitted);
    }
    new TraceJson(abis).flat(out.key("processed"), trace);
  }
}
