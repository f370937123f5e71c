// SPDX-License-Identifier: MIT OR Apache-2.0
pragma solidity >=0.8.0;

contract Queue {
    uint[] items;
    uint next;

    function put(uint item) public {
        items.push(item);
    }

    function skip(uint count) public {
        for (uint i = 0; i < count && next < items.length; i++) {
            next += 1;
        }
    }

    function check() public view {
        assert(next <= items.length);
    }
}
