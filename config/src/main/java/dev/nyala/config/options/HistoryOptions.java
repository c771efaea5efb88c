package dev.nyala.config.options;

import static dev.nyala.config.options.ValueType.COUNT;
import static dev.nyala.config.options.ValueType.COUNT_OR_UNLIMITED;
import static dev.nyala.config.options.ValueType.PATH;
import static dev.nyala.config.options.ValueType.POSITIVE;
import static dev.nyala.config.options.ValueType.TEXT;

import dev.nyala.protocol.Name;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** What is kept for indexers. */
public final class HistoryOptions {
  public static final OptionGroup GROUP =
      new OptionGroup("History", Plugin.STATE_HISTORY, Plugin.TRACE_API, Plugin.HISTORY);

  public static final Option<String> STATE_HISTORY_DIR =
      GROUP.value(
          "state-history-dir",
          PATH,
          "state-history",
          "The folder of the state-history logs, in the data folder.");
  public static final Option<Optional<String>> STATE_HISTORY_RETAINED_DIR =
      GROUP.optional("state-history-retained-dir", PATH, "The folder of their finished files.");
  public static final Option<Optional<String>> STATE_HISTORY_ARCHIVE_DIR =
      GROUP.optional(
          "state-history-archive-dir",
          PATH,
          "The folder for files that are no longer served. If empty, they are deleted.");
  public static final Option<Optional<Long>> STATE_HISTORY_STRIDE =
      GROUP.optional(
          "state-history-stride",
          POSITIVE,
          "Start new files after each block whose number is a multiple of this.");
  public static final Option<Optional<Long>> MAX_RETAINED_HISTORY_FILES =
      GROUP.optional(
          "max-retained-history-files", COUNT, "How many finished files of each log are served.");
  public static final Option<Optional<Long>> STATE_HISTORY_RETAIN_BLOCKS =
      GROUP.optional(
          "state-history-log-retain-blocks", POSITIVE, "Keep only this many of the newest blocks.");
  public static final Option<Boolean> TRACE_HISTORY =
      GROUP.flag("trace-history", "Keep transaction traces.");
  public static final Option<Boolean> CHAIN_STATE_HISTORY =
      GROUP.flag("chain-state-history", "Keep table deltas.");
  public static final Option<Boolean> FINALITY_DATA_HISTORY =
      GROUP.flag("finality-data-history", "Keep finality data.");
  public static final Option<Boolean> TRACE_HISTORY_DEBUG_MODE =
      GROUP.flag(
          "trace-history-debug-mode", "Keep console output, times and error texts in the traces.");
  public static final Option<String> STATE_HISTORY_ENDPOINT =
      GROUP.value(
          "state-history-endpoint",
          TEXT,
          "127.0.0.1:8080",
          "Where the websocket listens; empty for nowhere. Keep it off public addresses.");
  public static final Option<Optional<String>> STATE_HISTORY_UNIX_SOCKET =
      GROUP.optional(
          "state-history-unix-socket-path",
          PATH,
          "A unix socket for the websocket, in the data folder.");
  public static final Option<Boolean> DELETE_STATE_HISTORY =
      GROUP.flag("delete-state-history", "Delete the state-history logs.").commandLineOnly();
  public static final Option<String> TRACE_DIR =
      GROUP.value(
          "trace-dir", PATH, "traces", "The folder of the trace API's store, in the data folder.");
  public static final Option<Long> TRACE_SLICE_STRIDE =
      GROUP.value("trace-slice-stride", POSITIVE, 10000, "The blocks in each of its files.");
  public static final Option<Long> TRACE_MINIMUM_BLOCKS =
      GROUP.value(
          "trace-minimum-irreversible-history-blocks",
          COUNT_OR_UNLIMITED,
          -1,
          "The irreversible blocks to keep traces of; -1 for all.");
  public static final Option<Long> TRACE_UNCOMPRESSED_BLOCKS =
      GROUP.value(
          "trace-minimum-uncompressed-irreversible-history-blocks",
          COUNT_OR_UNLIMITED,
          -1,
          "With any value but -1, each block's traces are compressed as they are written.");

  public static final Option<List<Map.Entry<Name, String>>> TRACE_RPC_ABI =
      GROUP.list(
          "trace-rpc-abi",
          ValueType.matching(
              "account=file",
              "([^=]+)=([^\\x00]+)",
              parts -> Optional.of(Map.entry(Name.of(parts.group(1)), parts.group(2)))),
          "An ABI to decode traces with, as account=file, in the data folder.");
  public static final Option<Boolean> TRACE_NO_ABIS =
      GROUP.flag("trace-no-abis", "Leave the data in traces as hex.");

  public static final Option<String> HISTORY_DIR =
      GROUP.value(
          "history-dir",
          PATH,
          "history",
          "The folder of the action history, the past state and the Light API's index, in the data folder.");
  public static final Option<List<String>> FILTER_ON =
      GROUP
          .list(
              "filter-on",
              TEXT,
              "Keep the actions that match receiver:action:actor. A blank action or actor matches"
                  + " any, and * matches everything.")
          .orLetter('f');
  public static final Option<List<String>> FILTER_OUT =
      GROUP
          .list("filter-out", TEXT, "Leave out the actions that match receiver:action:actor.")
          .orLetter('F');

  public static final Option<Optional<Long>> PAST_STATE_BLOCKS =
      GROUP.optional(
          "past-state-blocks",
          COUNT_OR_UNLIMITED,
          "Answer for the state at a past block_num, back to this many blocks before the last irreversible one; -1 for all.");

  public static final Option<Boolean> PAST_STATE_BY_ACTION =
      GROUP.flag(
          "past-state-by-action",
          "Keep each action's change of a row, and not only each block's. Execution then notes every write.");
  public static final Option<Boolean> HISTORY_SEARCH =
      GROUP.flag(
          "history-search",
          "Index the action history, and serve Hyperion's /v2/history/get_actions and get_transaction.");

  public static final Option<Optional<String>> LIGHT_API =
      GROUP.optional(
          "light-api",
          ValueType.matching(
              "a name of letters, digits and underscores",
              "\\w{1,32}",
              name -> Optional.of(name.group())),
          "Serve the Light API under /api, with this name for the network in its URLs.");

  private HistoryOptions() {}
}
