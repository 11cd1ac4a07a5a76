"""Name the broken LEDs. Try: tlc59 sim faults --fault open:34 --fault short:7"""

from tlc59 import TLC5952

leds = TLC5952(chips=2, sin=3, sclk=2, latch=5, blank=6, sout=4, rext=2400)
print(leds.count_chips(), "chips")
print(leds.diagnose())
leds.fill(1)
leds.show()
print("%.0f mA if all are sound" % leds.total_ma())
