// A techmap that turns each cover into the claim that it cannot happen, for ABC to refute.
module \$cover (
    input A,
    input EN
);
  \$assert _TECHMAP_REPLACE_ (
      .A (!A),
      .EN(EN)
  );
endmodule
