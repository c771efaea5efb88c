/**
 * Contracts' ABIs, and the conversion between binary and JSON that they define. Start at {@link
 * dev.nyala.protocol.abi.Abi}. An ABI is immutable once compiled, and any thread may use it.
 */
@NullMarked
package dev.nyala.protocol.abi;

import org.jspecify.annotations.NullMarked;
