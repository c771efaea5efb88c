/** Questions about a frozen view of the chain, which any thread may ask. */
@NullMarked
package dev.nyala.chain.query;

import org.jspecify.annotations.NullMarked;
