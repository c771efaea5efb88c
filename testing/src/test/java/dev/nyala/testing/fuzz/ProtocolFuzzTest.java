package dev.nyala.testing.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.feature.FeatureCatalog;
import dev.nyala.chain.host.HostFunctions;
import dev.nyala.p2p.wire.GossipEntry;
import dev.nyala.p2p.wire.Message;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.abi.Abi;
import dev.nyala.protocol.abi.AbiDefinition;
import dev.nyala.protocol.abi.AbiJson;
import dev.nyala.protocol.abi.KeyValueTables;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.Packable;
import dev.nyala.protocol.fuzz.Fuzz;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonWriter;
import dev.nyala.protocol.transaction.PackedTransaction;
import dev.nyala.testing.scripted.Actions;
import dev.nyala.testing.scripted.QuietLogs;
import dev.nyala.wasm.binary.InvalidModuleException;
import dev.nyala.wasm.binary.ModuleLimits;
import dev.nyala.wasm.binary.Modules;
import dev.nyala.wasm.compiler.CompiledModule;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What peers and clients send: blocks, transactions, frames, ABIs and contracts. */
@ExtendWith(QuietLogs.class)
class ProtocolFuzzTest {
  private static final SampleChain SAMPLE = SampleChain.INSTANCE;
  private static final Duration NO_HURRY = Duration.ofMinutes(1);

  private static final String ABI =
      """
      {"version":"eosio::abi/1.2","types":[{"new_type_name":"ids","type":"uint64[]"}],
       "structs":[
        {"name":"base","base":"","fields":[{"name":"n","type":"name"},{"name":"q","type":"extended_asset"}]},
        {"name":"all","base":"base","fields":[{"name":"ids","type":"ids"},{"name":"v","type":"either"},
          {"name":"next","type":"all?"},{"name":"fixed","type":"int8[2]"},{"name":"k","type":"public_key"},
          {"name":"t","type":"time_point"},{"name":"ts","type":"time_point_sec"},{"name":"bt","type":"block_timestamp_type"},
          {"name":"d","type":"float64"},{"name":"f","type":"float32"},{"name":"w","type":"int128"},{"name":"vi","type":"varint32"},
          {"name":"s","type":"symbol"},{"name":"h","type":"checksum160"},{"name":"b","type":"bytes"},{"name":"late","type":"bool$"}]}],
       "actions":[{"name":"act","type":"all","ricardian_contract":""}],
       "tables":[{"name":"rows","index_type":"i64","key_names":[],"key_types":[],"type":"base"}],
       "variants":[{"name":"either","types":["string","base"]}],
       "action_results":[{"name":"act","result_type":"ids"}]}\
      """;

  private static final String VALUE =
      """
      {"n":"alice","q":{"quantity":"1.0000 TOK","contract":"token"},"ids":[1,"18446744073709551615"],"v":["string","text"],
       "next":null,"fixed":[-1,1],"k":"EOS6MRyAjQq8ud7hVNYcfnVPJqcVpscN5So8BhtHuGYqET5GDW5CV",
       "t":"2030-01-01T00:00:00.500","ts":"2030-01-01T00:00:00","bt":"2030-01-01T00:00:00.000","d":"1.5","f":2,"w":"-5","vi":-3,
       "s":"4,TOK","h":"00112233445566778899aabbccddeeff00112233","b":"00ff","late":true}\
      """;

  private final Abi abi = new Abi(AbiJson.read(Json.parse(ABI)), NO_HURRY);
  private final Bytes packedValue = abi.pack("all", Json.parse(VALUE));

  private static List<Bytes> packed(List<? extends Packable> values) {
    return values.stream().map(value -> Bytes.wrap(value.pack())).toList();
  }

  @Test
  void blocksUpToTheirHeaderRules() {
    Fuzz.run(
        "blocks",
        10_000,
        packed(SAMPLE.smallBlocks()),
        ChainException.class,
        input -> {
          SignedBlock block = SignedBlock.unpack(input);
          assertThat(SignedBlock.unpack(block.packed()).id()).isEqualTo(block.id());
          SAMPLE
              .states()
              .get(Math.clamp(block.blockNum() - 2, 0, SAMPLE.states().size() - 1))
              .next(block, FeatureCatalog.DEFAULT);
        });
  }

  @Test
  void transactionsUpToTheirKeys() {
    Fuzz.run(
        "transactions",
        3_000,
        packed(SAMPLE.transactions()),
        ChainException.class,
        input -> PackedTransaction.read(new ByteReader(input)).recoverKeys(Digest.ZERO));
  }

  @Test
  void peerMessages() {
    Fuzz.run(
        "P2P frames",
        20_000,
        SAMPLE.messages(),
        ChainException.class,
        input -> {
          if (Message.read(input) instanceof Message.Gossip(var entries)) {
            entries.forEach(GossipEntry::decodeInfo);
          }
        });
  }

  @Test
  void packedAbis() {
    Fuzz.run(
        "packed ABIs",
        10_000,
        packed(List.of(abi.definition())),
        ChainException.class,
        input -> use(AbiDefinition.read(new ByteReader(input))));
  }

  @Test
  void abisInJson() {
    Fuzz.run(
        "ABIs in JSON",
        5_000,
        List.of(Bytes.ofUtf8(ABI)),
        ChainException.class,
        input -> use(AbiJson.read(Json.parse(input))));
  }

  private void use(AbiDefinition definition) {
    AbiJson.write(new JsonWriter(), definition, KeyValueTables.NONE);
    var other = new Abi(definition, NO_HURRY);
    other.write(new JsonWriter(), "all", packedValue);
    var _ = other.pack("all", Json.parse(VALUE));
  }

  @Test
  void packedActionData() {
    Fuzz.run(
        "packed data",
        10_000,
        List.of(packedValue),
        ChainException.class,
        input -> abi.write(new JsonWriter(), "all", input));
  }

  @Test
  void actionDataInJson() {
    Fuzz.run(
        "data in JSON",
        10_000,
        List.of(Bytes.ofUtf8(VALUE)),
        ChainException.class,
        input -> abi.pack("all", Json.parse(input)));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void contractsUpToTheirCompiledCode(boolean legacy) {
    List<Bytes> samples =
        Stream.of("bios0.wasm", "token.wasm", "rules_system.wasm", "read_echo.wasm")
            .map(Actions::contractFile)
            .toList();
    Fuzz.run(
        legacy ? "WebAssembly, legacy rules" : "WebAssembly",
        1_500,
        samples,
        InvalidModuleException.class,
        input -> {
          var _ =
              legacy
                  ? Modules.validateLegacy(input.unsafeArray(), true)
                  : Modules.validate(input.unsafeArray(), ModuleLimits.NONE);
          CompiledModule.of(
                  Modules.load(input.unsafeArray()),
                  (_, name) ->
                      HostFunctions.named(name) == null ? null : HostFunctions.named(name).link(),
                  (_, work) -> work.run())
              .compileAll();
        });
  }
}
