<?xml version="1.0"?>
<asdf>
  <scene_setup>
    <volume>0</volume>
    <reference>
      <position x="0" y="0"/>
      <orientation azimuth="90"/>
    </reference>
    <source name="s1" model="point" mute="false" volume="0">
      <port>1</port>
      <position x="8" y="0"/>
      <orientation azimuth="0"/>
    </source>
    <source name="s2" model="point" mute="false" volume="0">
      <port>1</port>
      <position x="7.846" y="1.561"/>
      <orientation azimuth="0"/>
    </source>
    <source name="s3" model="point" mute="false" volume="0">
      <port>1</port>
      <position x="7.391" y="3.061"/>
      <orientation azimuth="0"/>
    </source>
    <source name="s4" model="point" mute="false" volume="0">
      <port>1</port>
      <position x="6.652" y="4.445"/>
      <orientation azimuth="0"/>
    </source>
    <source name="s5" model="point" mute="false" volume="0">
      <port>1</port>
      <position x="5.657" y="5.657"/>
      <orientation azimuth="0"/>
    </source>
    <source name="s6" model="point" mute="false" volume="0">
      <port>1</port>
      <position x="4.445" y="6.652"/>
      <orientation azimuth="0"/>
    </source>
    <source name="s7" model="point" mute="false" volume="0">
      <port>1</port>
      <position x="3.061" y="7.391"/>
      <orientation azimuth="0"/>
    </source>
    <source name="s8" model="point" mute="false" volume="0">
      <port>1</port>
      <position x="1.561" y="7.846"/>
      <orientation azimuth="0"/>
    </source>
    <source name="s9" model="point" mute="false" volume="0">
      <port>1</port>
      <position x="0" y="8"/>
      <orientation azimuth="0"/>
    </source>
    <source name="s10" model="point" mute="false" volume="0">
      <port>1</port>
      <position x="-1.561" y="7.846"/>
      <orientation azimuth="0"/>
    </source>
    <source name="s11" model="point" mute="false" volume="0">
      <port>1</port>
      <position x="-3.061" y="7.391"/>
      <orientation azimuth="0"/>
    </source>
    <source name="s12" model="point" mute="false" volume="0">
      <port>1</port>
      <position x="-4.445" y="6.652"/>
      <orientation azimuth="0"/>
    </source>
    <source name="s13" model="point" mute="false" volume="0">
      <port>1</port>
      <position x="-5.657" y="5.657"/>
      <orientation azimuth="0"/>
    </source>
    <source name="s14" model="point" mute="false" volume="0">
      <port>1</port>
      <position x="-6.652" y="4.445"/>
      <orientation azimuth="0"/>
    </source>
    <source name="s15" model="point" mute="false" volume="0">
      <port>1</port>
      <position x="-7.391" y="3.061"/>
      <orientation azimuth="0"/>
    </source>
    <source name="s16" model="point" mute="false" volume="0">
      <port>1</port>
      <position x="-7.846" y="1.561"/>
      <orientation azimuth="0"/>
    </source>
    <source name="s17" model="point" mute="false" volume="0">
      <port>1</port>
      <position x="-8" y="0"/>
      <orientation azimuth="0"/>
    </source>
    <source name="s18" model="point" mute="false" volume="0">
      <port>1</port>
      <position x="-7.846" y="-1.561"/>
      <orientation azimuth="0"/>
    </source>
    <source name="s19" model="point" mute="false" volume="0">
      <port>1</port>
      <position x="-7.391" y="-3.061"/>
      <orientation azimuth="0"/>
    </source>
    <source name="s20" model="point" mute="false" volume="0">
      <port>1</port>
      <position x="-6.652" y="-4.445"/>
      <orientation azimuth="0"/>
    </source>
    <source name="s21" model="point" mute="false" volume="0">
      <port>1</port>
      <position x="-5.657" y="-5.657"/>
      <orientation azimuth="0"/>
    </source>
    <source name="s22" model="point" mute="false" volume="0">
      <port>1</port>
      <position x="-4.445" y="-6.652"/>
      <orientation azimuth="0"/>
    </source>
    <source name="s23" model="point" mute="false" volume="0">
      <port>1</port>
      <position x="-3.061" y="-7.391"/>
      <orientation azimuth="0"/>
    </source>
    <source name="s24" model="point" mute="false" volume="0">
      <port>1</port>
      <position x="-1.561" y="-7.846"/>
      <orientation azimuth="0"/>
    </source>
    <source name="s25" model="point" mute="false" volume="0">
      <port>1</port>
      <position x="-0" y="-8"/>
      <orientation azimuth="0"/>
    </source>
    <source name="s26" model="point" mute="false" volume="0">
      <port>1</port>
      <position x="1.561" y="-7.846"/>
      <orientation azimuth="0"/>
    </source>
    <source name="s27" model="point" mute="false" volume="0">
      <port>1</port>
      <position x="3.061" y="-7.391"/>
      <orientation azimuth="0"/>
    </source>
    <source name="s28" model="point" mute="false" volume="0">
      <port>1</port>
      <position x="4.445" y="-6.652"/>
      <orientation azimuth="0"/>
    </source>
    <source name="s29" model="point" mute="false" volume="0">
      <port>1</port>
      <position x="5.657" y="-5.657"/>
      <orientation azimuth="0"/>
    </source>
    <source name="s30" model="point" mute="false" volume="0">
      <port>1</port>
      <position x="6.652" y="-4.445"/>
      <orientation azimuth="0"/>
    </source>
    <source name="s31" model="point" mute="false" volume="0">
      <port>1</port>
      <position x="7.391" y="-3.061"/>
      <orientation azimuth="0"/>
    </source>
    <source name="s32" model="point" mute="false" volume="0">
      <port>1</port>
      <position x="7.846" y="-1.561"/>
      <orientation azimuth="0"/>
    </source>
  </scene_setup>
</asdf>
