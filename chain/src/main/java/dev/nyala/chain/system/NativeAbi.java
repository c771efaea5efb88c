package dev.nyala.chain.system;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.abi.AbiDefinition;
import dev.nyala.protocol.abi.AbiDefinition.ActionType;
import dev.nyala.protocol.abi.AbiDefinition.Alias;
import dev.nyala.protocol.abi.AbiDefinition.Field;
import dev.nyala.protocol.abi.AbiDefinition.Struct;
import java.util.ArrayList;
import java.util.List;

/**
 * The ABI that {@code eosio} has at genesis. Its bytes are part of every chain's state, so no name
 * or order here can change.
 */
final class NativeAbi {
  private NativeAbi() {}

  private static AbiDefinition definition() {
    var structs = new ArrayList<>(sharedStructs());
    var actions = new ArrayList<ActionType>();
    for (Struct arguments : actionStructs()) {
      structs.add(arguments);
      actions.add(new ActionType(Name.of(arguments.name()), arguments.name(), ""));
    }
    return new AbiDefinition(
        "eosio::abi/1.0",
        aliases(),
        structs,
        actions,
        List.of(),
        List.of(),
        List.of(),
        List.of(),
        List.of(),
        List.of());
  }

  /**
   * The stored form, which dates from before the last list of the format, that of action results.
   */
  static Bytes packed() {
    byte[] current = definition().pack();
    return Bytes.copyOf(current, 0, current.length - 1);
  }

  private static List<Alias> aliases() {
    return List.of(
        new Alias("account_name", "name"),
        new Alias("permission_name", "name"),
        new Alias("action_name", "name"),
        new Alias("table_name", "name"),
        new Alias("transaction_id_type", "checksum256"),
        new Alias("block_id_type", "checksum256"),
        new Alias("weight_type", "uint16"));
  }

  private static List<Struct> sharedStructs() {
    return List.of(
        struct("permission_level", "actor:account_name", "permission:permission_name"),
        struct(
            "action",
            "account:account_name",
            "name:action_name",
            "authorization:permission_level[]",
            "data:bytes"),
        struct("extension", "type:uint16", "data:bytes"),
        struct(
            "transaction_header",
            "expiration:time_point_sec",
            "ref_block_num:uint16",
            "ref_block_prefix:uint32",
            "max_net_usage_words:varuint32",
            "max_cpu_usage_ms:uint8",
            "delay_sec:varuint32"),
        new Struct(
            "transaction",
            "transaction_header",
            fields(
                "context_free_actions:action[]",
                "actions:action[]",
                "transaction_extensions:extension[]")),
        struct("producer_key", "producer_name:account_name", "block_signing_key:public_key"),
        struct("producer_schedule", "version:uint32", "producers:producer_key[]"),
        struct(
            "block_header",
            "timestamp:uint32",
            "producer:account_name",
            "confirmed:uint16",
            "previous:block_id_type",
            "transaction_mroot:checksum256",
            "action_mroot:checksum256",
            "schedule_version:uint32",
            "new_producers:producer_schedule?",
            "header_extensions:extension[]"),
        struct("key_weight", "key:public_key", "weight:weight_type"),
        struct("permission_level_weight", "permission:permission_level", "weight:weight_type"),
        struct("wait_weight", "wait_sec:uint32", "weight:weight_type"),
        struct(
            "authority",
            "threshold:uint32",
            "keys:key_weight[]",
            "accounts:permission_level_weight[]",
            "waits:wait_weight[]"));
  }

  private static List<Struct> actionStructs() {
    return List.of(
        struct(
            "newaccount",
            "creator:account_name",
            "name:account_name",
            "owner:authority",
            "active:authority"),
        struct("setcode", "account:account_name", "vmtype:uint8", "vmversion:uint8", "code:bytes"),
        struct("setabi", "account:account_name", "abi:bytes"),
        struct(
            "updateauth",
            "account:account_name",
            "permission:permission_name",
            "parent:permission_name",
            "auth:authority"),
        struct("deleteauth", "account:account_name", "permission:permission_name"),
        struct(
            "linkauth",
            "account:account_name",
            "code:account_name",
            "type:action_name",
            "requirement:permission_name"),
        struct("unlinkauth", "account:account_name", "code:account_name", "type:action_name"),
        struct("canceldelay", "canceling_auth:permission_level", "trx_id:transaction_id_type"),
        struct("onerror", "sender_id:uint128", "sent_trx:bytes"),
        struct("onblock", "header:block_header"));
  }

  private static Struct struct(String name, String... fields) {
    return new Struct(name, "", fields(fields));
  }

  private static List<Field> fields(String... declarations) {
    var fields = new ArrayList<Field>(declarations.length);
    for (String declaration : declarations) {
      int colon = declaration.indexOf(':');
      fields.add(new Field(declaration.substring(0, colon), declaration.substring(colon + 1)));
    }
    return fields;
  }
}
