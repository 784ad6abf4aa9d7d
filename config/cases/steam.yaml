# IAPWS-IF97, Table 15. Expected: enthalpyJPerKg 3335683.75.
calculate: steam
conditions: { pressure: 3.5 kPa, temperature: 700 K }
