package dev.nyala.chain.inspect;

import dev.nyala.protocol.Digest;
import dev.nyala.protocol.json.JsonContent;
import dev.nyala.protocol.json.JsonWriter;
import dev.nyala.wasm.profile.CallTree;
import dev.nyala.wasm.profile.Coverage;
import dev.nyala.wasm.profile.Profiler;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeSet;

/**
 * What contracts did, in instructions and host calls, and which of their code ran. The same
 * transactions on the same state give the same counts. Thread-safe.
 */
public final class Profile implements JsonContent {
  private static final int MAX_MODULES = 256;
  private static final long PATH_WEIGHT = 200;
  private static final long BLOCK_WEIGHT = 64;

  /** One module's coverage, with the accounts that ran it. */
  record Covered(SortedSet<String> accounts, Coverage coverage) {
    String name() {
      return String.join(", ", accounts);
    }
  }

  private final CallTree root = new CallTree(new CallTree.Label(CallTree.Kind.GROUP, "", "all"));
  private final Map<Digest, Covered> byCodeHash = new LinkedHashMap<>();
  private int room = Profiler.MAX_PATHS;
  private boolean lacksModules;

  /** Adds one action's run. */
  synchronized void add(Digest codeHash, CallTree calls, Coverage coverage) {
    room = root.add(calls, room);
    if (byCodeHash.size() == MAX_MODULES && !byCodeHash.containsKey(codeHash)) {
      lacksModules = true;
      return;
    }
    Covered covered =
        byCodeHash.computeIfAbsent(
            codeHash, _ -> new Covered(new TreeSet<>(), new Coverage(coverage.map())));
    covered.accounts().add(calls.label().owner());
    covered.coverage().add(coverage);
  }

  /** Estimates the bytes that it holds, without the modules. */
  synchronized long weight() {
    return PATH_WEIGHT * (Profiler.MAX_PATHS - room)
        + BLOCK_WEIGHT
            * byCodeHash.values().stream().mapToLong(each -> each.coverage().size()).sum();
  }

  public synchronized long instructions() {
    return root.total();
  }

  /** The functions that ran and the host functions that they called, costliest first. */
  public synchronized List<FunctionCost> functions() {
    return FunctionCost.of(root);
  }

  /** For people: the costliest functions, and the host calls. */
  public synchronized String table() {
    return ProfileText.costs(functions())
        + (room == 0
            ? "\nThere were more paths of calls than a profile holds. The further ones count as their callers.\n"
            : "");
  }

  /** For people: how much of each contract ran, and the functions that did not. */
  public synchronized String coverageTable() {
    return ProfileText.coverage(byCodeHash.values())
        + (lacksModules ? "\nMore contracts ran than the " + MAX_MODULES + " shown.\n" : "");
  }

  /** A page that needs no other file. */
  public synchronized String flameGraph() {
    return FlameGraph.of(root);
  }

  /** Coverage in lcov's form, of the contracts that have DWARF. */
  public synchronized String lcov() {
    return Lcov.of(byCodeHash.values().stream().map(Covered::coverage).toList());
  }

  @Override
  public synchronized void write(JsonWriter out) {
    out.beginObject().field("instructions", instructions());
    out.key("functions").array(functions(), JsonWriter::value);
    out.key("coverage")
        .array(byCodeHash.entrySet(), (to, each) -> write(to, each.getKey(), each.getValue()));
    out.field("table", table()).field("coverage_table", coverageTable());
    out.field("flame_graph", flameGraph()).field("lcov", lcov()).endObject();
  }

  private static void write(JsonWriter out, Digest codeHash, Covered covered) {
    out.beginObject()
        .field("code_hash", codeHash)
        .key("accounts")
        .array(covered.accounts(), JsonWriter::text);
    out.key("functions")
        .array(
            covered.coverage().functions(),
            (to, function) ->
                to.beginObject()
                    .field("name", function.name())
                    .field("calls", function.calls())
                    .field("instructions", function.instructions())
                    .field("covered_instructions", function.covered())
                    .endObject());
    out.endObject();
  }
}
