# The plots of docs/figures.md. plots.py puts the data blocks in front of this.

controllers = "ssd1306 ssd1322 ssd1362"
label_of(name) = "SSD" . name[4:]

set terminal svg size 760,340 font "DejaVu Sans,12" background "white"
set linetype 1 linecolor "#1a56a0" linewidth 2 pointtype 7
set linetype 2 linecolor "#d9822b" linewidth 2 pointtype 5
set linetype 3 linecolor "#7d8b99" linewidth 2 pointtype 9
set border 3
set tics nomirror
set grid ytics linetype 1 linewidth 0.5 linecolor "#dddddd"
set pointsize 0.6

set output "bursts.svg"
set title "Payload against burst size on 8080, simulated"
set xlabel "Bytes in a burst"
set ylabel "Payload, MB/s"
set logscale x 2
set xtics 1,2
set key bottom right
plot [1:1024] [0:3.5] 1e3 / 300 title "Limit" dashtype 2 linewidth 1 linecolor "black", \
	for [i = 1:3] "$bursts_" . word(controllers, i) using 1:($2 / 1e6) \
		with linespoints linetype i pointsize (i == 1 ? 1.1 : 0.6) title label_of(word(controllers, i))

set output "tcycle.svg"
set title "Write rate against tcycle on 8080, simulated"
set xlabel "tcycle, ns"
set ylabel "Million strobes/s"
unset logscale x
set xtics 100
set key top right
plot [280:1220] [0:3.6] 1e3 / x title "1 / tcycle" dashtype 2 linewidth 1 linecolor "black", \
	$starved using 1:($2 / 1e6) with points linetype 2 pointsize 1 title "2 MB/s link", \
	$sweep using 1:($2 / 1e6) with points linetype 1 title "Default link"

# A panel of bars for each controller, with one key above them all.
set terminal svg size 960,360 font "DejaVu Sans,12" background "white"
set style data histograms
set style histogram clustered gap 1
set style fill solid noborder
set xtics autofreq scale 0 font ",11"
unset xlabel

draw_panels = 'set multiplot layout 1,3 margins 0.09,0.99,0.09,0.82 spacing 0.06; \
	do for [name in controllers] { \
		set title label_of(name); \
		plot for [i = 1:3] prefix . name using i + 1:xtic(1) linetype i title word(series, i); \
		unset key; unset ylabel; \
	}; \
	unset multiplot'

set output "strobes.svg"
set key at screen 0.5,0.99 center top vertical maxrows 1 reverse Left width 2
set ylabel "Bus bytes per frame, simulated"
set xrange [-0.6:2.6]
set yrange [0:*]
prefix = "$strobes_"
series = "oledrig 'luma.oled, best' 'luma.oled, default'"
eval draw_panels

set output "cpu.svg"
set key on
set ylabel "Microseconds per frame, log scale"
set xrange [-0.6:3.6]
set logscale y
set yrange [1:30000]
prefix = "$cpu_"
series = "'oledrig CPU' 'oledrig bus time' 'luma.oled CPU'"
eval draw_panels
