package dev.nyala.cleos.sending;

import dev.nyala.cleos.session.Arguments;
import dev.nyala.cleos.session.CommandException;
import dev.nyala.cleos.session.OutputFile;
import dev.nyala.cleos.session.PrettyJson;
import dev.nyala.cleos.session.Session;
import dev.nyala.cleos.session.UsageException;
import dev.nyala.cleos.syntax.Command;
import dev.nyala.client.ApiException;
import dev.nyala.client.ChainInfo;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.TimePointSec;
import dev.nyala.protocol.action.NativeAction;
import dev.nyala.protocol.api.SignedTransaction;
import dev.nyala.protocol.api.TransactionJson;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonContent;
import dev.nyala.protocol.json.JsonObject;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.Compression;
import dev.nyala.protocol.transaction.Transaction;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;

/** Makes a command's actions into a transaction, and does with it what the options say. */
public final class Sender {
  private static final int MAX_UINT8 = 0xff;
  private static final int MAX_UINT16 = 0xffff;

  private final Session session;
  private final Arguments options;
  private Compression usualCompression = Compression.NONE;
  private boolean needsNonce;

  private Sender(Session session) {
    this.session = session;
    options = session.arguments();
    needsNonce = options.flag("--force-unique");
  }

  /** A command that takes the options for transactions. */
  public static Command command(String name, String summary, Consumer<Sender> work) {
    return Command.of(name, summary, session -> work.accept(new Sender(session)))
        .options(
            "-p,--permission", "ACCOUNT@PERMISSION to authorize with, in place of the usual one")
        .option("--sign-with", "The public key to sign with, or a JSON array of them")
        .flag("-s,--skip-sign", "Do not sign")
        .flag("-d,--dont-broadcast", "Print the transaction instead of sending it")
        .flag("--return-packed", "With -d: print it packed")
        .flag("-u,--unpack-action-data", "With -d: print the actions' data as JSON")
        .flag("-j,--json", "Print the result as JSON")
        .option("--json-file", "Save the result as JSON in this file too")
        .option("-x,--expiration", "Seconds until the transaction expires (30)")
        .option("-r,--ref-block", "The number or id of the block to refer to (the last final one)")
        .flag("-f,--force-unique", "Add a nonce, so that a repeat is not refused as a duplicate")
        .option("--compression", "none or zlib")
        .option("--max-cpu-usage-ms", "The most CPU to be billed for")
        .option("--max-net-usage", "The most bytes of NET to be billed for")
        .option("--delay-sec", "Seconds to delay the transaction by")
        .option("-t,--return-failure-trace", "Whether a failure comes with its trace (true)")
        .optionOrFlag("--retry-irreversible", "Have the node retry, and wait until it is final")
        .option(
            "--retry-num-blocks", "Have the node retry, and wait until it is this many blocks deep")
        .flag("--use-old-rpc", "Send with push_transaction; needs -t false")
        .flag("--use-old-send-rpc", "Send with send_transaction; needs -t false");
  }

  public Session session() {
    return session;
  }

  public Arguments arguments() {
    return options;
  }

  /** What {@code -p} gives, or else {@code usual}. */
  public List<PermissionLevel> authorization(PermissionLevel... usual) {
    return options.has("--permission")
        ? options.all("--permission").stream().map(PermissionLevel::parse).toList()
        : List.of(usual);
  }

  /** An action that is packed by its contract's ABI, and usually authorized by {@code actor}. */
  public Action action(Name contract, String name, Name actor, JsonContent data) {
    return session
        .abis()
        .action(contract, Name.of(name), authorization(PermissionLevel.active(actor)), data);
  }

  public Action action(Name actor, NativeAction action) {
    return action.toAction(
        authorization(PermissionLevel.active(actor)).toArray(PermissionLevel[]::new));
  }

  /** For a command that can carry the nonce of {@code --force-unique} in its own data. */
  public Optional<String> takeNonce() {
    Optional<String> nonce =
        needsNonce ? Optional.of(Long.toString(nowMicros())) : Optional.empty();
    needsNonce = false;
    return nonce;
  }

  public void compressUnlessTold() {
    usualCompression = Compression.ZLIB;
  }

  public void send(Action... actions) {
    send(List.of(actions));
  }

  /** Sends the actions, prints the result and sets the exit status. */
  public void send(List<Action> actions) {
    if (options.find("--json-file").isEmpty()) {
      var _ = sendAndPrint(actions);
      return;
    }
    try (OutputFile file = OutputFile.open(Path.of(options.text("--json-file")))) {
      file.write(Bytes.ofUtf8(PrettyJson.of(sendAndPrint(actions))));
    }
  }

  private Json sendAndPrint(List<Action> actions) {
    Json result =
        submit(
            SignedTransaction.unsigned(Transaction.of(TimePointSec.EPOCH, Digest.ZERO, actions)));
    if (options.flag("--json")) {
      session.terminal().print(result);
    } else {
      new ResultText(session).print(result);
    }
    result
        .find("processed")
        .flatMap(trace -> trace.find("except"))
        .ifPresent(error -> session.setStatus(statusOf(error)));
    return result;
  }

  /** Returns the node's answer, or with {@code -d} the transaction. */
  public Json submit(SignedTransaction given) {
    Compression compression = compression();
    ChainInfo info = session.chain().info();
    // A signature covers the header, so a transaction that has one keeps its own.
    SignedTransaction ready =
        given.signatures().isEmpty()
            ? new SignedTransaction(
                withHeader(given.transaction(), info), List.of(), given.contextFreeData())
            : given;
    SignedTransaction signed = isToBeSigned() ? new Signing(session, info).sign(ready) : ready;
    JsonContent packed = out -> TransactionJson.packed(out, signed.pack(compression));
    if (!options.flag("--dont-broadcast")) {
      return broadcast(packed);
    }
    refuseBoth("--unpack-action-data", "--return-packed");
    return Json.from(
        options.flag("--return-packed")
            ? packed
            : options.flag("--unpack-action-data")
                ? signed.decodedWith(session.abisIfGiven())
                : signed);
  }

  private boolean isToBeSigned() {
    return !options.flag("--skip-sign")
        && !options.flag("--read")
        && (!options.flag("--dry-run") || options.find("--sign-with").isPresent());
  }

  private Transaction withHeader(Transaction body, ChainInfo info) {
    var contextFree = new ArrayList<>(body.contextFreeActions());
    if (needsNonce) {
      contextFree.add(
          new Action(
              SystemNames.NULL_ACCOUNT,
              Name.of("nonce"),
              List.of(),
              new ByteWriter().writeInt64(nowMicros()).toBytes()));
    }
    return new Transaction(
            TimePointSec.EPOCH,
            0,
            0,
            Math.ceilDiv(options.uint32("--max-net-usage", 0), Long.BYTES),
            (int) options.number("--max-cpu-usage-ms", 0, 0, MAX_UINT8),
            options.uint32("--delay-sec", 0),
            contextFree,
            body.actions(),
            body.transactionExtensions())
        .withReference(
            info.expirationIn(options.seconds("--expiration", 30)),
            options.find("--ref-block").map(this::blockId).orElse(info.lastIrreversibleBlockId()));
  }

  private Digest blockId(String numberOrId) {
    try {
      return session
          .chain()
          .call("get_block", JsonObject.of("block_num_or_id", numberOrId))
          .get("id")
          .digest();
    } catch (ApiException refusal) {
      throw ErrorCode.INVALID_REF_BLOCK.because(
          "Invalid reference block num or id: " + numberOrId + "\n" + refusal.details());
    }
  }

  private Compression compression() {
    return switch (options.text("--compression").toLowerCase(Locale.ROOT)) {
      case "" -> usualCompression;
      case "none", "0" -> Compression.NONE;
      case "zlib", "1" -> Compression.ZLIB;
      default -> throw UsageException.Kind.BAD_CHOICE.because("--compression takes none or zlib");
    };
  }

  private Json broadcast(JsonContent packed) {
    long retryBlocks = options.number("--retry-num-blocks", 0, 0, MAX_UINT16);
    boolean wantsTrace = options.flag("--return-failure-trace", true);
    boolean isOldRoute = isSet("--use-old-rpc") || isSet("--use-old-send-rpc");
    // Each of these chooses a route, or a way to wait that the other routes lack.
    List<String> ways =
        List.of(
            "--use-old-rpc",
            "--use-old-send-rpc",
            "--retry-irreversible",
            "--retry-num-blocks",
            isSet("--read") ? "--read" : "--dry-run");
    for (int i = 0; i < ways.size(); i++) {
      for (String other : ways.subList(0, i)) {
        refuseBoth(other, ways.get(i));
      }
    }
    if (isOldRoute && wantsTrace) {
      throw new CommandException(
          "ERROR: The old routes return no trace of a failure. Add -t false.");
    }
    if (isOldRoute) {
      return session
          .chain()
          .call(isSet("--use-old-rpc") ? "push_transaction" : "send_transaction", packed);
    }
    JsonObject request = JsonObject.of("transaction", packed);
    if (isSet("--read") || isSet("--dry-run")) {
      return session
          .chain()
          .call(isSet("--read") ? "send_read_only_transaction" : "compute_transaction", request);
    }
    request
        .with("return_failure_trace", wantsTrace)
        .with("retry_trx", isSet("--retry-irreversible") || retryBlocks > 0);
    return session
        .chain()
        .call(
            "send_transaction2",
            retryBlocks > 0 ? request.with("retry_trx_num_blocks", retryBlocks) : request);
  }

  private void refuseBoth(String first, String second) {
    if (isSet(first) && isSet(second)) {
      throw new CommandException("ERROR: " + first + " and " + second + " are mutually exclusive");
    }
  }

  private boolean isSet(String option) {
    return option.equals("--retry-num-blocks")
        ? options.uint32(option, 0) > 0
        : options.flag(option);
  }

  /** The low byte of the error's code, as with Spring's cleos, but never the status of success. */
  private static int statusOf(Json error) {
    return Math.max(1, (int) error.get("code").int64() & MAX_UINT8);
  }

  private static long nowMicros() {
    return TimePoint.of(Instant.now()).micros();
  }
}
