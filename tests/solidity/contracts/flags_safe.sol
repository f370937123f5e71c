// SPDX-License-Identifier: MIT OR Apache-2.0
pragma solidity >=0.8.0;

// Its invariants have bit-vectors, which the compiler cannot read back.
contract Flags {
    uint8 flags;

    function set(uint8 wanted) public {
        flags = wanted & 0x0f;
    }

    function check() public view {
        assert(flags & 0xf0 == 0);
    }
}
