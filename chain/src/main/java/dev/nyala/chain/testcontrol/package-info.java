/**
 * Faults that a test of a network asks a node for, through {@code eosio::test_control_api_plugin}.
 * A node without that plugin makes none of these classes.
 */
@NullMarked
package dev.nyala.chain.testcontrol;

import org.jspecify.annotations.NullMarked;
