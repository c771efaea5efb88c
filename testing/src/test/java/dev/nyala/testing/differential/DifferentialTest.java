package dev.nyala.testing.differential;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.consensus.SavannaState;
import dev.nyala.chain.execution.policy.AccessLists;
import dev.nyala.chain.host.HostFunctions;
import dev.nyala.platform.files.DurableFiles;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.api.TransactionJson;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonContent;
import dev.nyala.protocol.json.JsonWriter;
import dev.nyala.testing.scripted.QuietLogs;
import dev.nyala.testing.scripted.Seeds;
import dev.nyala.wasm.kit.Dice;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.CleanupMode;
import org.junit.jupiter.api.io.TempDir;

/**
 * Nyala produces random chains, and the nodeos at {@code NODEOS} replays them with every check.
 * Along the way both are offered faulty transactions, and must refuse them with the same codes.
 */
@ExtendWith(QuietLogs.class)
class DifferentialTest {
  private static final int TRANSACTIONS = 20_000;
  private static final int TRANSACTIONS_UNDER_OFFERS = 1_500;
  private static final int BATCH_SIZE = 100;

  /** Offers are made before every fourth feature is activated, and under Savanna. */
  private static final int PAUSES_PER_ROUND = 4;

  /** nodeos bills the time that it measures, which no other node can foresee. */
  private static final Set<String> CPU_VERDICTS =
      Stream.of(ErrorCode.TX_CPU_USAGE_EXCEEDED, ErrorCode.LEEWAY_DEADLINE, ErrorCode.DEADLINE)
          .map(error -> Long.toString(error.code()))
          .collect(Collectors.toSet());

  /** Offers to the chain of these blocks. */
  private record Round(List<SignedBlock> blocks, List<Offers.Batch> batches) {}

  /** If the generator changes, take the new hash only from a run of the other test that passes. */
  @Test
  void theFirstSeedEndsAtTheHashThatNodeosGave() {
    var chain = new RandomChain(1, _ -> {});
    chain.grow(TRANSACTIONS);
    assertThat(chain.integrityHash())
        .hasToString("920bb0b30d6793d0a30838e58ed6f5567659c2acdc85b304c0dffd6d3197af6b");
  }

  @Test
  @EnabledIfEnvironmentVariable(named = "NODEOS", matches = ".+")
  void nodeosReplaysEachChainToTheSameHash(@TempDir(cleanup = CleanupMode.ON_SUCCESS) Path work)
      throws Exception {
    var totals = new TreeMap<String, Long>();
    var succeeded = new TreeSet<String>();
    var differing = new ArrayList<Path>();
    for (long seed : Seeds.orFirst(1).toArray()) {
      Path folder = work.resolve("seed-" + seed);
      var blocks = new ArrayList<SignedBlock>();
      var chain = new RandomChain(seed, blocks::add);
      chain.grow(TRANSACTIONS);
      chain.counts().forEach((kind, count) -> totals.merge(kind, count, Long::sum));
      succeeded.addAll(chain.succeededCalls());
      boolean agrees = Nodeos.replay(folder, blocks).contains(chain.integrityHash().toString());
      System.out.printf(
          "seed %d: %d blocks, hash %s, %s%n",
          seed,
          chain.blocks(),
          chain.integrityHash(),
          agrees ? "as in nodeos" : "NOT as in nodeos");
      if (agrees) {
        DurableFiles.deleteTree(folder);
      } else {
        differing.add(folder.resolve("log"));
      }
    }
    System.out.println(totals);
    System.out.println(
        "In no transaction that succeeded: "
            + HostFunctions.all().stream()
                .map(HostFunctions.Entry::name)
                .filter(name -> !succeeded.contains(name))
                .toList());
    assertThat(differing).as("logs of nodeos").isEmpty();
  }

  /** If the generators change, take the new hash only from a run of the other test that passes. */
  @Test
  void theFirstSeedsOffersGetTheVerdictsThatNodeosGave() {
    String verdicts =
        rounds(1).stream()
            .flatMap(round -> round.batches().stream())
            .flatMap(batch -> batch.offers().stream())
            .map(Offers.Offer::verdict)
            .collect(Collectors.joining("\n"));
    assertThat(Digest.of(Bytes.ofUtf8(verdicts)))
        .hasToString("99b7455ea9e62c38568524057cae3f9e17acc4d81019fc7d42d3964460fa05e3");
  }

  @Test
  @EnabledIfEnvironmentVariable(named = "NODEOS", matches = ".+")
  void nodeosGivesEachOfferTheSameVerdict(@TempDir(cleanup = CleanupMode.ON_SUCCESS) Path work)
      throws Exception {
    var totals = new TreeMap<String, Integer>();
    var differences = new ArrayList<String>();
    for (long seed : Seeds.orFirst(1).toArray()) {
      for (Round round : rounds(seed)) {
        String place = "seed-%d-block-%d".formatted(seed, round.blocks().size());
        try (Nodeos nodeos =
            Nodeos.serving(
                work.resolve(place),
                round.blocks(),
                "--plugin=eosio::producer_api_plugin",
                "--sender-bypass-whiteblacklist=" + Offers.BYPASSING,
                "--read-only-write-window-time-us=2000",
                "--read-only-read-window-time-us=500000")) {
          for (Offers.Batch batch : round.batches()) {
            assertThat(
                    nodeos
                        .post("producer/set_whitelist_blacklist", json(batch.lists()))
                        .has("result"))
                .isTrue();
            for (Offers.Offer offer : batch.offers()) {
              Json reply = nodeos.post("chain/" + routeFor(offer), body(offer));
              String theirs = verdict(reply);
              boolean agrees = theirs.equals(offer.verdict());
              boolean isAboutCpu =
                  CPU_VERDICTS.contains(theirs) || CPU_VERDICTS.contains(offer.verdict());
              totals.merge(
                  !agrees && isAboutCpu ? "undecided" : offer.hasPassed() ? "passed" : theirs,
                  1,
                  Integer::sum);
              if (!agrees && !isAboutCpu) {
                differences.add(
                    "%s %s: nodeos %s (%s), Nyala %s: %s"
                        .formatted(
                            place,
                            offer.route(),
                            theirs,
                            reason(reply),
                            offer.verdict(),
                            offer.transaction().transaction()));
              }
            }
          }
        }
      }
    }
    System.out.println(totals);
    assertThat(String.join("\n", differences)).isEmpty();
  }

  private static List<Round> rounds(long seed) {
    var blocks = new ArrayList<SignedBlock>();
    var chain = new RandomChain(seed, blocks::add);
    var offers = new Offers(new Dice(-seed), chain);
    var rounds = new ArrayList<Round>();
    var pauses = new AtomicInteger();
    chain.grow(
        TRANSACTIONS_UNDER_OFFERS,
        () -> {
          if (pauses.getAndIncrement() % PAUSES_PER_ROUND == 0
              || chain.chain().view().head() instanceof SavannaState) {
            rounds.add(new Round(List.copyOf(blocks), offers.batches(BATCH_SIZE)));
          }
        });
    return rounds;
  }

  /** One that passes is only computed, so that it does not change what the next ones find. */
  private static String routeFor(Offers.Offer offer) {
    boolean wouldStay = offer.route() == Offers.Route.SEND_TRANSACTION && offer.hasPassed();
    return (wouldStay ? Offers.Route.COMPUTE_TRANSACTION : offer.route())
        .name()
        .toLowerCase(Locale.ROOT);
  }

  private static String body(Offers.Offer offer) {
    JsonContent packed = out -> TransactionJson.packed(out, offer.transaction());
    return routeFor(offer).equals("send_transaction")
        ? packed.toJson()
        : "{\"transaction\":" + packed.toJson() + "}";
  }

  private static String verdict(Json reply) {
    Json error = errorIn(reply);
    if (!error.isNull()) {
      return error.get("code").text();
    }
    Json trace = reply.get("processed");
    return Offers.passed(
        trace.get("receipt").get("net_usage_words").int64(),
        trace.get("action_traces").elements().stream()
            .map(action -> action.get("act"))
            .map(act -> act.find("hex_data").orElse(act.get("data")).text()));
  }

  private static String reason(Json reply) {
    Json error = errorIn(reply);
    return error.isNull()
        ? "passed"
        : error.find("details").orElse(error.get("stack")).elements().stream()
            .map(entry -> entry.find("message").orElse(entry.get("format")).text())
            .findFirst()
            .orElse("");
  }

  private static Json errorIn(Json reply) {
    return reply.has("processed") ? reply.get("processed").get("except") : reply.get("error");
  }

  private static String json(AccessLists lists) {
    var out = new JsonWriter().beginObject();
    out.key("actor_whitelist").array(lists.actorWhitelist(), JsonWriter::text);
    out.key("actor_blacklist").array(lists.actorBlacklist(), JsonWriter::text);
    out.key("contract_whitelist").array(lists.contractWhitelist(), JsonWriter::text);
    out.key("contract_blacklist").array(lists.contractBlacklist(), JsonWriter::text);
    out.key("key_blacklist").array(lists.keyBlacklist(), JsonWriter::text);
    out.key("action_blacklist")
        .array(
            lists.actionBlacklist(),
            (to, name) -> to.array(List.of(name.contract(), name.action()), JsonWriter::text));
    return out.endObject().toString();
  }
}
