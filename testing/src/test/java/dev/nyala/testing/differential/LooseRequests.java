package dev.nyala.testing.differential;

import static java.util.stream.Collectors.joining;

import dev.nyala.chain.consensus.BlockState;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.TimePointSec;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.Extension;
import dev.nyala.protocol.transaction.Transaction;
import dev.nyala.wasm.kit.Dice;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.Stream;

/** Bodies for {@code send_transaction}, packed and spelled in ways that cleos would not. */
final class LooseRequests {
  private final Dice dice;
  private final Digest chainId;
  private final BlockState head;
  private final LooseActions actions;
  private final LooseZlib zlib;
  private long count;

  LooseRequests(Dice dice, Digest chainId, BlockState head) {
    this.dice = dice;
    this.chainId = chainId;
    this.head = head;
    actions = new LooseActions(dice);
    zlib = new LooseZlib(dice);
  }

  String next() {
    LooseSigner signer = dice.pick(LooseActions.SIGNERS);
    List<Bytes> data =
        Stream.generate(() -> Bytes.wrap(dice.bytes(dice.pick(List.of(0, 1, 200)))))
            .limit(dice.percent(50) ? 0 : dice.below(3))
            .toList();
    Transaction transaction = transaction(signer);
    Digest digest = transaction.signingDigest(chainId, data);
    List<String> signatures =
        Stream.generate(() -> signer.sign(digest, dice) + rarely("", " ", "1"))
            .limit(rarely(1, 0, 2))
            .toList();
    boolean compressed = dice.percent(60);

    var fields = new Fields();
    fields.add("signatures", array(signatures, LooseRequests::quoted));
    fields.add("compression", compression(compressed));
    if (dice.percent(75)) {
      fields.add("packed_context_free_data", hex(packed(data, compressed)));
    }
    if (dice.percent(75)) {
      fields.add("context_free_data", array(data, this::hex));
    }
    boolean isPacked = dice.percent(70);
    if (isPacked || dice.percent(30)) {
      var writer = new LooseWriter(dice);
      writer.transaction(transaction);
      fields.add("packed_trx", isPacked ? hex(stored(writer.finish(), compressed)) : "\"\"");
    }
    if (!isPacked || dice.percent(10)) {
      fields.add("transaction", spelled(transaction));
    }
    return fields.toString();
  }

  private Transaction transaction(LooseSigner signer) {
    TimePointSec expiration = TimePointSec.of(head.timestamp().toTimePoint()).plusSeconds(3_000);
    return new Transaction(
            expiration,
            0,
            0,
            dice.pick(List.of(0, 0, 0, 60, 70_000)),
            0,
            0,
            List.of(LooseActions.note(++count)),
            List.of(actions.next(signer.account())),
            rarely(List.of(), List.of(new Extension(dice.below(2), Bytes.wrap(dice.bytes(56))))))
        .withReference(expiration, head.id());
  }

  private Bytes packed(List<Bytes> data, boolean compressed) {
    if (data.isEmpty() && dice.percent(70)) {
      return dice.percent(50) ? Bytes.EMPTY : stored(Bytes.EMPTY, compressed);
    }
    var writer = new LooseWriter(dice);
    writer.list(data, writer::bytes);
    return stored(writer.finish(), compressed);
  }

  private Bytes stored(Bytes plain, boolean compressed) {
    Bytes bytes = rarely(plain, plain.slice(0, dice.below(plain.size() + 1)));
    return compressed ? zlib.compress(bytes) : bytes;
  }

  private String compression(boolean compressed) {
    String usual =
        dice.pick(
            compressed
                ? List.of("\"zlib\"", "1", "true", "\"1\"", "\"01\"", "\"+1\"", "1.5")
                : List.of("\"none\"", "0", "false", "\"0\"", "\"-0\"", "0.5", "null"));
    return rarely(usual, "2", "257", "\"\"", "\"true\"", "\"false\"", "\"ZLIB\"");
  }

  private String spelled(Transaction transaction) {
    var fields = new Fields();
    String time = transaction.expiration().toString();
    String ending = rarely(dice.pick(List.of("", ".000", ".999")), ",5", ":00", " ");
    fields.add("expiration", quoted(rarely(time, time.replaceAll("[-:]", "")) + ending));
    fields.add("ref_block_num", number(transaction.refBlockNum(), 16));
    fields.add("ref_block_prefix", number(transaction.refBlockPrefix(), 32));
    fields.add("max_net_usage_words", number(transaction.maxNetUsageWords(), 32));
    fields.add("max_cpu_usage_ms", number(0, 8));
    fields.add("delay_sec", number(0, 32));
    fields.add("context_free_actions", array(transaction.contextFreeActions(), this::spelled));
    fields.add("actions", array(transaction.actions(), this::spelled));
    fields.add(
        "transaction_extensions",
        array(
            transaction.transactionExtensions(),
            extension -> "[" + extension.type() + "," + hex(extension.data()) + "]"));
    if (dice.percent(10)) {
      fields.add("deferred_transaction_generation", "{\"sender\":\"caller\"}");
    }
    return fields.toString();
  }

  private String spelled(Action action) {
    var fields = new Fields();
    fields.add("account", quoted(action.account() + rarely("", ".")));
    fields.add("name", quoted(action.name().toString()));
    fields.add(
        "authorization",
        array(
            action.authorization(),
            level ->
                "{\"actor\":\"%s\",\"permission\":\"%s\"}"
                    .formatted(level.actor(), level.permission())));
    boolean isInData = dice.percent(70);
    fields.add("data", isInData ? hex(action.data()) : dice.pick(List.of("null", "[]", "7")));
    if (!isInData || dice.percent(20)) {
      fields.add("hex_data", rarely(hex(action.data()), "\"\""));
    }
    return fields.toString();
  }

  /** Bits beyond the field's width are dropped. */
  private String number(long value, int width) {
    return dice.pick(
        List.of(
            Long.toString(value),
            Long.toString(value),
            quoted(Long.toString(value)),
            value + ".25",
            Long.toString(value + (1L << width)),
            Long.toString(value - (1L << width))));
  }

  private String hex(Bytes bytes) {
    String digits = bytes.toString();
    return quoted(rarely(digits, digits.toUpperCase(Locale.ROOT), digits + "0", "0x" + digits));
  }

  @SafeVarargs
  private <T> T rarely(T usual, T... others) {
    return dice.percent(3) ? others[dice.below(others.length)] : usual;
  }

  private static <T> String array(List<T> list, Function<T, String> element) {
    return list.stream().map(element).collect(joining(",", "[", "]"));
  }

  private static String quoted(String text) {
    return '"' + text + '"';
  }

  /** An object in which a field is now and then missing, null, or given twice. */
  private final class Fields {
    private final List<String> entries = new ArrayList<>();

    void add(String name, String value) {
      List<String> values = rarely(List.of(value), List.of(), List.of("null"), List.of(value, "7"));
      for (String each : values) {
        entries.add(quoted(name) + ":" + each);
      }
    }

    @Override
    public String toString() {
      return "{" + String.join(",", entries) + "}";
    }
  }
}
