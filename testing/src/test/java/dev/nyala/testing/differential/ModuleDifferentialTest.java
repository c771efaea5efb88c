package dev.nyala.testing.differential;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.execution.TransactionResult;
import dev.nyala.chain.execution.policy.ProducerPolicy;
import dev.nyala.chain.query.TransientTransactions;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.PackedTransaction;
import dev.nyala.testing.scripted.Actions;
import dev.nyala.testing.scripted.QuietLogs;
import dev.nyala.testing.scripted.ScriptedChain;
import dev.nyala.testing.scripted.Seeds;
import dev.nyala.wasm.kit.Dice;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Damaged contracts are deployed and run, under the limits from before CONFIGURABLE_WASM_LIMITS2
 * and under those after it. Each must pass or fail as in nodeos, with the same code.
 */
@ExtendWith(QuietLogs.class)
class ModuleDifferentialTest {
  private static final int MODULES = 1_000;
  private static final Name OWNER = Name.of("owner");
  private static final String PASSED = "passed";

  /** A change may make a loop endless. */
  private static final long MAX_MICROS = 100_000;

  /** The verdict names the action that failed, since one code may come from either. */
  private record Trial(Bytes module, PackedTransaction transaction, String verdict) {}

  private final List<SignedBlock> blocks = new ArrayList<>();
  private final ScriptedChain chain = new ScriptedChain(List.of(), blocks::add);

  /**
   * If the generator changes, take the new hashes only from a run of the other test that passes.
   */
  @ParameterizedTest
  @CsvSource({
    "false, 3b77e161cd19ddf4963a4a5d0ef13e661ec1d26a41001044444959dd52e02299",
    "true, a319dfd909a79f59a2e0716c5acfbd82548fd55f993b0d68d25920b1462735c4"
  })
  void theFirstSeedGetsTheVerdictsThatNodeosGave(boolean hasFeatures, String hash) {
    setUp(hasFeatures);
    String verdicts = trials(1).stream().map(Trial::verdict).collect(Collectors.joining("\n"));
    assertThat(Digest.of(Bytes.ofUtf8(verdicts))).hasToString(hash);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  @EnabledIfEnvironmentVariable(named = "NODEOS", matches = ".+")
  void nodeosGivesTheSameVerdicts(boolean hasFeatures, @TempDir Path folder) throws Exception {
    setUp(hasFeatures);
    var totals = new TreeMap<String, Integer>();
    var differences = new ArrayList<String>();
    try (Nodeos nodeos = Nodeos.serving(folder, blocks)) {
      for (long seed : Seeds.orFirst(1).toArray()) {
        for (Trial trial : trials(seed)) {
          Json trace = nodeos.compute(trial.transaction()).get("processed");
          String theirs =
              trace
                  .find("except")
                  .map(
                      error ->
                          failure(
                              error.get("code").int64(),
                              trace.get("action_traces").elements().stream()
                                  .filter(action -> !action.get("receipt").isNull())
                                  .count()))
                  .orElse(PASSED);
          totals.merge(theirs, 1, Integer::sum);
          // On a busy machine nodeos may run out of time on any contract.
          if (!theirs.equals(trial.verdict())
              && !theirs.startsWith(Long.toString(ErrorCode.TX_CPU_USAGE_EXCEEDED.code()))) {
            differences.add(
                "nodeos %s, Nyala %s: %s"
                    .formatted(theirs, trial.verdict(), trial.module().toHex()));
          }
        }
      }
    }
    System.out.println(totals);
    assertThat(String.join("\n", differences)).isEmpty();
  }

  private void setUp(boolean hasFeatures) {
    if (hasFeatures) {
      chain.activateAllFeatures();
    }
    chain.push(Actions.newAccount(OWNER));
    chain.produce();
  }

  private List<Trial> trials(long seed) {
    return Stream.generate(new DamagedModules(new Dice(seed))::next)
        .limit(MODULES)
        .map(this::trial)
        .toList();
  }

  private Trial trial(Bytes module) {
    PackedTransaction transaction =
        Actions.sign(
            chain.chain().chainId(),
            chain.head(),
            chain.head().timestamp().toTimePoint(),
            List.of(
                Actions.setCode(OWNER, module), Action.of(OWNER, "run", OWNER, new ByteWriter())));
    TransactionResult result =
        new TransientTransactions(chain.chain(), false)
            .dryRun(transaction, ProducerPolicy.DEFAULT, MAX_MICROS);
    long succeeded =
        result.trace().actionTraces().stream()
            .filter(action -> action.receipt().isPresent())
            .count();
    return new Trial(
        module,
        transaction,
        result.error() == null ? PASSED : failure(result.error().errorCode().code(), succeeded));
  }

  private static String failure(long code, long actionsThatSucceeded) {
    return code + (actionsThatSucceeded == 0 ? " in setcode" : " when run");
  }
}
