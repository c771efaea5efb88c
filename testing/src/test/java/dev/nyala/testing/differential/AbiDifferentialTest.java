package dev.nyala.testing.differential;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.consensus.DposState;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.TimePointSec;
import dev.nyala.protocol.abi.Abi;
import dev.nyala.protocol.abi.AbiDefinition;
import dev.nyala.protocol.action.SetAbi;
import dev.nyala.protocol.api.TransactionInput;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonWriter;
import dev.nyala.protocol.transaction.Transaction;
import dev.nyala.testing.scripted.Actions;
import dev.nyala.testing.scripted.QuietLogs;
import dev.nyala.testing.scripted.ScriptedChain;
import dev.nyala.testing.scripted.Seeds;
import dev.nyala.wasm.kit.Dice;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;

/** Random ABIs are taken or refused as nodeos does, and convert data both ways as it does. */
@ExtendWith(QuietLogs.class)
class AbiDifferentialTest {
  private static final int ABIS = 300;
  private static final int VALUES_PER_ABI = 5;
  private static final String VALID = "valid";
  private static final String UNDECODED = "undecoded";

  private enum Kind {
    CHECK,
    PACK,
    UNPACK
  }

  /** A question about an ABI, its JSON or hex, and Nyala's answer. */
  private record Question(Name account, AbiDefinition abi, Kind kind, String data, String answer) {}

  /** If the generator changes, take the new hash only from a run of the other test that passes. */
  @Test
  void theFirstSeedGetsTheAnswersThatNodeosGave() {
    String answers = questions(1).stream().map(Question::answer).collect(Collectors.joining("\n"));
    assertThat(Digest.of(Bytes.ofUtf8(answers)))
        .hasToString("c9c5489d965003bb2c453310264d7aa4c10728efd3f7c1490051fdb66ba94291");
  }

  @Test
  @EnabledIfEnvironmentVariable(named = "NODEOS", matches = ".+")
  void nodeosAnswersAlike(@TempDir Path work) throws Exception {
    var totals = new TreeMap<String, Integer>();
    var differences = new ArrayList<String>();
    for (long seed : Seeds.orFirst(1).toArray()) {
      List<Question> questions = questions(seed);
      List<SignedBlock> blocks = chainFor(questions);
      try (Nodeos nodeos = Nodeos.serving(work.resolve("seed-" + seed), blocks)) {
        for (Question question : questions) {
          String theirs = ask(nodeos, blocks.getLast(), question);
          totals.merge(
              question.kind() + " " + (theirs.contains(" ") ? "converted" : theirs),
              1,
              Integer::sum);
          if (!theirs.equals(question.answer())) {
            differences.add("nodeos " + theirs + " for " + question);
          }
        }
      }
    }
    System.out.println(totals);
    assertThat(String.join("\n", differences)).isEmpty();
  }

  private static List<Question> questions(long seed) {
    var dice = new Dice(seed);
    var questions = new ArrayList<Question>();
    for (int i = 0; i < ABIS; i++) {
      var source = new RandomAbi(dice);
      AbiDefinition definition = source.definition;
      var account = new Name(Name.of("abi").bits() + ((long) i << 4));
      Abi abi;
      try {
        abi = new Abi(definition, Duration.ofMinutes(1));
      } catch (ChainException fault) {
        questions.add(new Question(account, definition, Kind.CHECK, "", codeOf(fault)));
        continue;
      }
      questions.add(new Question(account, definition, Kind.CHECK, "", VALID));
      for (int j = 0; j < VALUES_PER_ABI; j++) {
        String json = source.json();
        Bytes data = source.data();
        questions.add(new Question(account, definition, Kind.PACK, json, pack(abi, json)));
        questions.add(
            new Question(
                account, definition, Kind.UNPACK, "\"" + data.toHex() + "\"", unpack(abi, data)));
      }
    }
    return questions;
  }

  private static String pack(Abi abi, String json) {
    try {
      Transaction transaction =
          ErrorCode.PACKED_TRANSACTION_TYPE.covering(
              () ->
                  new TransactionInput(_ -> abi)
                      .transaction(
                          Json.parse(
                              transaction(
                                  Name.of("abi"),
                                  DposState.genesisBlock(ScriptedChain.GENESIS),
                                  json))));
      return "hex " + transaction.actions().getFirst().data().toHex();
    } catch (ChainException refusal) {
      return codeOf(refusal);
    }
  }

  private static String unpack(Abi abi, Bytes data) {
    try {
      var out = new JsonWriter();
      abi.write(out, RandomAbi.TYPE, data);
      return "json " + out;
    } catch (ChainException _) {
      return UNDECODED;
    }
  }

  private static String codeOf(ChainException error) {
    return Long.toString(error.errorCode().code());
  }

  private static List<SignedBlock> chainFor(List<Question> questions) {
    var blocks = new ArrayList<SignedBlock>();
    var chain = new ScriptedChain(List.of(), blocks::add);
    for (Question question : questions) {
      if (question.kind() == Kind.CHECK) {
        Name account = question.account();
        chain.push(Actions.newAccount(account));
        chain.push(
            new SetAbi(account, Bytes.wrap(question.abi().pack()))
                .toAction(PermissionLevel.active(account)));
      }
    }
    chain.produce();
    return blocks;
  }

  private static String ask(Nodeos nodeos, SignedBlock head, Question question)
      throws IOException, InterruptedException {
    if (question.kind() == Kind.CHECK) {
      String body =
          "{'json':true,'code':'%s','scope':'','table':'act'}".formatted(question.account());
      Json reply = nodeos.post("chain/get_table_rows", body.replace('\'', '"'));
      return reply.has("rows") ? VALID : reply.get("error").get("code").text();
    }
    String text =
        nodeos.postForText(
            "chain/compute_transaction",
            "{\"transaction\":{\"signatures\":[],\"compression\":0,\"transaction\":%s}}"
                .formatted(transaction(question.account(), head, question.data())));
    Json reply = Json.parse(text);
    if (reply.has("error")) {
      return reply.get("error").get("code").text();
    }
    Json action = reply.get("processed").get("action_traces").elements().getFirst().get("act");
    if (question.kind() == Kind.PACK) {
      return "hex " + action.get("hex_data").text();
    }
    // From the text, since a parser would drop a repeated field.
    return action.get("data").isString()
        ? UNDECODED
        : "json " + text.replaceFirst("(?s).*?\"data\":(.*),\"hex_data\".*", "$1");
  }

  private static String transaction(Name account, SignedBlock head, String data) {
    TimePointSec expiration =
        TimePointSec.of(head.header().timestamp().toTimePoint()).plusSeconds(60);
    Transaction header = Transaction.of(expiration, head.id(), List.of());
    return """
    {"expiration":"%s","ref_block_num":%d,"ref_block_prefix":%d,"actions":[{"account":"%s",
    "name":"act","authorization":[{"actor":"eosio","permission":"active"}],"data":%s}]}\
    """
        .formatted(expiration, header.refBlockNum(), header.refBlockPrefix(), account, data);
  }
}
