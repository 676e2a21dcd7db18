// Thrift's compact protocol, as far as Parquet's headers and footer need it.
import { Bytes } from '../bytes';

export enum Kind {
  Int = 5,
  Long = 6,
  Text = 8,
  List = 9,
  Struct = 12,
}

const LONG_LIST = 15;

/** Writes structs. Their fields come in the order of their ids, which must not be more than 15 apart. */
export class Thrift {
  readonly bytes: Bytes = new Bytes();
  /** A byte for each struct that is open, with the id of its last field. The innermost is the lowest. */
  private lastIds: u64 = 0;

  /** Starts a struct that is no field: the outermost, or an item of a list. */
  open(): Thrift {
    this.lastIds <<= 8;
    return this;
  }

  close(): Thrift {
    this.bytes.add<u8>(0);
    this.lastIds >>= 8;
    return this;
  }

  struct(id: i32): Thrift {
    return this.field(id, Kind.Struct).open();
  }

  int(id: i32, value: i32): Thrift {
    return this.field(id, Kind.Int).numberItem(value);
  }

  long(id: i32, value: i64): Thrift {
    return this.field(id, Kind.Long).numberItem(value);
  }

  text(id: i32, value: Bytes): Thrift {
    return this.field(id, Kind.Text).textItem(value);
  }

  /** Its items follow. */
  list(id: i32, kind: Kind, length: i32): Thrift {
    this.field(id, Kind.List).bytes.add<u8>(u8((min(length, LONG_LIST) << 4) | kind));
    if (length >= LONG_LIST) this.bytes.addVarint(length);
    return this;
  }

  numberItem(value: i64): Thrift {
    // The lowest bit is the sign, and nothing here is negative.
    this.bytes.addVarint(2 * value);
    return this;
  }

  textItem(value: Bytes): Thrift {
    this.bytes.addVarint(value.length);
    this.bytes.addAll(value.start, value.length);
    return this;
  }

  private field(id: i32, kind: Kind): Thrift {
    const step = id - i32(this.lastIds & 0xff);
    this.bytes.add<u8>(u8((step << 4) | kind));
    this.lastIds += step;
    return this;
  }
}
