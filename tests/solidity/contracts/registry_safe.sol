// SPDX-License-Identifier: MIT OR Apache-2.0
pragma solidity >=0.8.0;

// Its mapping is indexed by strings, which are records that hold arrays.
contract Registry {
    struct Entry {
        address owner;
        uint[] prices;
    }

    mapping(string => Entry) entries;

    function offer(string calldata name, uint price) public {
        uint before = entries[name].prices.length;
        entries[name].owner = msg.sender;
        entries[name].prices.push(price);
        assert(entries[name].prices[before] == price);
        assert(entries[name].owner == msg.sender);
    }
}
